// What the parts of the page share.

const $ = (id) => document.getElementById(id);

// merged runs draw before the next paint. Calls that come while it works are
// merged into one more pass. The function that it returns is busy until then.
function merged(draw) {
  let stale = false;
  const redraw = async () => {
    stale = true;
    if (redraw.busy) return;
    redraw.busy = true;
    while (stale) {
      await new Promise(requestAnimationFrame);
      stale = false;
      await draw();
    }
    redraw.busy = false;
  };
  return redraw;
}

function drawColourBar(legend, colours, ticks) {
  legend.querySelector(".bar").style.background = `linear-gradient(to right, ${colours.map((rgb) => `rgb(${rgb})`)})`;
  const spans = ticks.map((textContent) => Object.assign(document.createElement("span"), { textContent }));
  legend.querySelector(".ticks").replaceChildren(...spans);
}

function nameElement(mesh, element) {
  return `Element ${element}${mesh.tags[element] === element ? "" : ` (tag ${mesh.tags[element]})`}`;
}
