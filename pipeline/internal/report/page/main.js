// Ties the controls to the maps and plots.

const data = JSON.parse($("data").textContent);
const mesh = await readMesh(data.Mesh);
const view = new View(mesh);
const result = await readFrame(data.Frames.find((frame) => frame.Iteration === data.Best), mesh.tags.length);
const cases = new CaseMaps(data, mesh, result.states);
const slider = $("slider");
const plots = [
  new Plot($("compliance"), data.History, "Compliance", { best: data.Best, skipBroken: true, seek }),
  new Plot($("volume"), data.History, "Volume", { best: data.Best, seek }),
  ...["Objective", "Utilisation"].flatMap((column) => {
    const svg = $(column.toLowerCase());
    return svg ? [new Plot(svg, data.History, column, { best: data.Best, skipBroken: true, seek })] : [];
  }),
];
const COLOURS = { solid: mesh.flat ? [20, 32, 52] : [150, 172, 205], void: [231, 232, 234], connective: [213, 60, 20] };
const GREY_COLOURS = Array.from({ length: GREYS + 1 }, (_, grey) =>
  COLOURS.void.map((pale, channel) => pale + (grey / GREYS) * (COLOURS.solid[channel] - pale)),
);

let shown; // the frame on the canvases
let playing = false;

// redraw catches up with the slider and the camera.
const redraw = merged(async () => {
  const frame = data.Frames[slider.value];
  if (frame.Iteration !== shown?.iteration) {
    shown = { iteration: frame.Iteration, ...(await readFrame(frame, mesh.tags.length)) };
  }
  drawMaps(shown);
  describe(data.History[shown.iteration]);
});

function drawMaps({ states, levels, densities }) {
  const voids = $("voids").checked || densities;
  const sensitivity = (element) => {
    if (states[element] === CONNECTIVE) return COLOURS.connective;
    return states[element] === SOLID || voids ? data.Colours[levels[element]] : COLOURS.void;
  };
  const design = (element) => {
    if (densities) return GREY_COLOURS[densities[element] * GREYS];
    return states[element] === VOID ? COLOURS.void : COLOURS.solid;
  };
  view.render(states);
  view.paint($("design"), design, 0.9);
  $("densities").hidden = !densities;
  view.paint($("sensitivity"), sensitivity, 0.5);
}

function describe(step) {
  const title = document.createElement("b");
  title.textContent = `Iteration ${step.Iteration}`;
  const facts = [
    `compliance ${figure(step.Compliance)}`,
    `volume ${figure(100 * step.Volume, 4)}%`,
    $("objective") && `objective ${figure(step.Objective)}`,
    $("utilisation") && `${figure(100 * step.Utilisation, 4)}% of the limit`,
    `${step.Added} added, ${step.Removed} removed`,
    phaseName(step),
    attemptName(step),
    step.SoftKill > 0 && `working soft_kill ${figure(step.SoftKill, 3)}`,
    step.Rejected && "step rejected",
    step.Broken && "the load path is broken",
    step.Iteration === data.Best && "the result",
  ];
  $("readout").replaceChildren(title, ...facts.filter(Boolean).map((fact) => ` · ${fact}`));
  slider.setAttribute("aria-valuetext", $("readout").textContent);
  for (const plot of plots) plot.point(step.Iteration);
}

// seek shows the frame that is nearest to an iteration.
function seek(iteration) {
  const distances = data.Frames.map((frame) => Math.abs(frame.Iteration - iteration));
  slider.value = distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
  redraw();
}

function setPlaying(on) {
  clearInterval(playing);
  $("play").textContent = on ? "Pause" : "Play";
  if (on && slider.value === slider.max) seek(0);
  playing = on && setInterval(advance, 80);
}

function advance() {
  if (redraw.busy) return;
  slider.stepUp();
  redraw();
  if (slider.value === slider.max) setPlaying(false);
}

// probe names the element under the pointer.
function probe(event) {
  const element = shown && view.elementUnder(event);
  if (!(element >= 0)) {
    $("probe").textContent = "";
    return;
  }
  const [level, top] = [shown.levels[element], data.Colours.length - 1];
  const { Min, Max, Label } = data.Scale;
  const relation = { 0: "≲", [top]: "≳" }[level] ?? "≈";
  const state = shown.densities
    ? `density ≈ ${shown.densities[element].toFixed(2)}`
    : ["void", "solid", "connective"][shown.states[element]];
  $("probe").textContent = `${nameElement(mesh, element)}, ${state}: ${Label} ${relation} ${figure(Min * (Max / Min) ** (level / top), 2)}`;
}

function drawSensitivityBar() {
  const [lo, hi] = [data.Scale.Min, data.Scale.Max].map((end) => Math.round(Math.log10(end)));
  drawColourBar($("sensitivity-legend"), data.Colours, Array.from({ length: hi - lo + 1 }, (_, i) => `1e${lo + i}`));
}

function layOut() {
  const width = Math.round($("design").clientWidth * Math.max(2, devicePixelRatio));
  if (width === 0 || width === view.width) return;
  for (const each of [view, cases.view]) each.resize(width, Math.round(width * each.aspect));
  for (const plot of plots) plot.draw();
  redraw();
  cases.redraw();
}

slider.max = data.Frames.length - 1;
slider.addEventListener("input", redraw);
$("voids").addEventListener("input", redraw);
$("z-up").addEventListener("input", () => {
  for (const each of [view, cases.view]) each.stand($("z-up").checked);
  redraw();
  cases.redraw();
});
$("play").addEventListener("click", () => setPlaying(!playing));
$("best").addEventListener("click", () => {
  setPlaying(false);
  seek(data.Best);
});
for (const canvas of [$("design"), $("sensitivity")]) {
  canvas.addEventListener("pointermove", probe);
  if (!mesh.flat) letTurn(canvas, view, redraw);
}
$("turning").hidden = mesh.flat;
$("voids-option").hidden = !mesh.flat;
drawSensitivityBar();
layOut();
seek(data.Best);
new ResizeObserver(layOut).observe(document.body);
