// Shows the result under each load case: its stress and its displacement, on the deformed shape.

// REACH is the most that a node is drawn out of place, as a share of the mesh's longest side.
const REACH = 0.1;

class CaseMaps {
  constructor(data, mesh, states) {
    Object.assign(this, { data, mesh, states });
    this.moves = data.Cases.some((loadCase) => loadCase.Motion);
    this.view = new View(mesh, { solidsOnly: true, margin: this.moves ? REACH * RESOLUTION : 0 });
    this.redraw = merged(() => this.draw());
    for (const control of [$("case"), $("magnify")]) control.addEventListener("input", this.redraw);
    for (const canvas of [$("stress"), $("solution")]) {
      canvas.addEventListener("pointermove", (event) => this.probe(event));
      if (!mesh.flat) letTurn(canvas, this.view, this.redraw);
    }
    $("magnify-option").hidden = !this.moves;
  }

  async draw() {
    const loadCase = this.data.Cases[$("case").selectedIndex];
    if (loadCase !== this.shown?.loadCase) this.shown = { loadCase, ...(await readCase(loadCase, this.mesh)) };
    const { stress, solution, motion } = this.shown;
    const reach = REACH * $("magnify").value;
    const times = (reach * this.data.Mesh.Longest) / loadCase.Peak;
    $("magnified").textContent = motion && reach > 0 ? `displacements × ${figure(times, 3)}` : "undeformed";
    $("peaks").textContent = loadCase.Peaks;
    this.view.deform(motion, reach * RESOLUTION);
    this.view.render(this.states);
    for (const [id, levels, { Scale }] of [["stress", stress, loadCase.Stress], ["solution", solution, loadCase.Solution]]) {
      this.view.paint($(id), (element) => this.data.Colours[levels[element]], 0.5);
      const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => figure(Scale.Min + share * (Scale.Max - Scale.Min), 3));
      if (id === "stress") ticks[4] = `≥ ${ticks[4]}`;
      drawColourBar($(`${id}-legend`), this.data.Colours, ticks);
    }
  }

  // probe gives the values of the element under the pointer.
  probe(event) {
    const element = this.shown && this.view.elementUnder(event);
    if (!(element >= 0)) {
      $("case-probe").textContent = "";
      return;
    }
    const { loadCase, stress, solution } = this.shown;
    const top = this.data.Colours.length - 1;
    const value = (levels, { Min, Max }) => figure(Min + (levels[element] / top) * (Max - Min), 2);
    $("case-probe").textContent =
      `${nameElement(this.mesh, element)}: ` +
      `${this.data.StressName} ${stress[element] === top ? "≳" : "≈"} ${value(stress, loadCase.Stress.Scale)}, ` +
      `${this.data.SolutionName} ≈ ${value(solution, loadCase.Solution.Scale)}`;
  }
}
