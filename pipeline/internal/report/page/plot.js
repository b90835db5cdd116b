// Plots one column of the history.

const MARGIN = { left: 56, right: 14, top: 10, bottom: 24 };

const figure = (value, digits = 6) => {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e6 || (size > 0 && size < 1e-3) ? rounded.toExponential().replace("e+", "e") : String(rounded);
};

// roundTicks lists about five round numbers in a range, at least a given step apart.
function roundTicks(lo, hi, leastStep) {
  const unit = 10 ** Math.floor(Math.log10((hi - lo) / 6));
  const step = Math.max(leastStep, unit * [1, 2, 5, 10, 20].find((factor) => 6 * factor * unit >= hi - lo));
  const first = Math.ceil(lo / step);
  return Array.from({ length: Math.floor(hi / step) - first + 1 }, (_, i) => (first + i) * step);
}

// phaseName is empty for the search of the paper's rule.
function phaseName({ Phase, Polish }) {
  if (Polish) return "finishing pass";
  return ["density", "level", "layout"].includes(Phase) ? `${Phase} phase` : Phase.replace("_", " ");
}

const attemptName = ({ Attempt }) => Attempt && `${Attempt} attempt`;

// stretches splits the steps into runs of those that have the same key.
function stretches(steps, key) {
  const runs = [];
  for (const step of steps) {
    if (runs.length === 0 || key(runs.at(-1)[0]) !== key(step)) runs.push([]);
    runs.at(-1).push(step);
  }
  return runs;
}

// A trial is a design that the search took back. Densities move on from a rejected step.
const isTrial = (step) =>
  !["density", "layout"].includes(step.Phase) && (step.Rejected || (step.Broken && step.Phase === "finish"));

class Plot {
  // With skipBroken, trials and iterations whose load path broke are marked along
  // the top, because their values would flatten the rest.
  constructor(svg, history, column, { best, skipBroken, seek }) {
    Object.assign(this, { svg, history, column, best, skipBroken });
    const follow = (event) => {
      const x = event.clientX - svg.getBoundingClientRect().left;
      if (event.buttons === 1) seek(((x - this.x(0)) / (this.x(this.last) - this.x(0))) * this.last);
    };
    svg.addEventListener("pointerdown", follow);
    svg.addEventListener("pointermove", follow);
  }

  add(name, attributes, text = "") {
    const node = document.createElementNS(this.svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    return this.svg.appendChild(node);
  }

  draw() {
    const { width, height } = this.svg.getBoundingClientRect();
    const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
    const skip = this.skipBroken && this.history.some((step) => !step.Broken);
    const skipped = (step) => skip && (step.Broken || isTrial(step));
    const steps = this.history.filter((step) => !skipped(step));
    const values = steps.map((step) => step[this.column]);
    const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const log = least > 0 && most > 100 * least;
    const [along, back] = log ? [Math.log10, (t) => 10 ** t] : [Number, Number];
    const padding = 0.06 * (along(most) - along(least) || Math.abs(most) || 1);
    const [lo, hi] = [along(least) - padding, along(most) + padding];
    const y = (value) => bottom - ((along(value) - lo) / (hi - lo)) * (bottom - top);
    this.last = Math.max(1, this.history.at(-1).Iteration);
    this.x = (iteration) => left + (iteration / this.last) * (right - left);
    const at = (step) => [this.x(step.Iteration), y(step[this.column])];

    this.svg.replaceChildren();
    this.drawPhases(top, bottom);
    for (const tick of roundTicks(lo, hi, log ? 1 : 0).map(back)) {
      this.add("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) });
      this.add("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, figure(tick));
    }
    for (const tick of roundTicks(0, this.last, 1)) {
      this.add("text", { x: this.x(tick), y: bottom + 17, "text-anchor": "middle" }, tick);
    }
    let previous = [];
    for (const run of stretches(steps, (step) => step.SoftKill > 0)) {
      const points = [...previous, ...run].map(at).join(" ");
      this.add("polyline", { class: run[0].SoftKill > 0 ? "curve working" : "curve", points });
      previous = run.slice(-1);
    }
    for (const step of this.history) {
      if (skipped(step)) {
        const mark = isTrial(step) ? "rejected" : "broken";
        this.add("circle", { class: mark, cx: this.x(step.Iteration), cy: top, r: 3 });
      } else if (step.Iteration === this.best) {
        const [cx, cy] = at(step);
        this.add("circle", { class: "best", cx, cy, r: 4 });
      }
    }
    if (skip && this.history.some((step) => step.Broken && !isTrial(step))) {
      this.add("text", { class: "broken", x: right - 4, y: top + 18, "text-anchor": "end" }, "load path broken");
    }
    this.cursor = this.add("line", { class: "cursor", y1: top, y2: bottom });
  }

  // A run with several attempts has no room for the names of its phases.
  drawPhases(top, bottom) {
    const bands = (name) =>
      stretches(this.history, name)
        .filter((run) => run.length > 1 && name(run[0]))
        .map((run) => [run[0], this.x(Math.max(0, run[0].Iteration - 1)), this.x(run.at(-1).Iteration)]);
    for (const [step, from, to] of bands(phaseName)) {
      this.add("rect", { class: `phase ${step.Phase}`, x: from, y: top, width: to - from, height: bottom - top });
    }
    const label = this.history.some((step) => step.Attempt) ? attemptName : phaseName;
    for (const [step, from, to] of bands(label)) {
      const [x, y] = [to - 4, top + 0.3 * (bottom - top)];
      const upright = to - from < 90 ? { transform: `rotate(-90 ${x} ${y})` } : {};
      if (to - from > 12) this.add("text", { x, y, "text-anchor": "end", ...upright }, label(step));
      if (step.Attempt) this.add("line", { class: "grid", x1: from, x2: from, y1: top, y2: bottom });
    }
  }

  point(iteration) {
    this.cursor.setAttribute("transform", `translate(${this.x(iteration)})`);
  }
}
