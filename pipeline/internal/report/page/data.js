// Reads what data.go wrote.

const OUTSIDE = -1;
const [VOID, SOLID, CONNECTIVE] = [0, 1, 2];
const GREYS = 32;
const RESOLUTION = 2 ** 16;
const MOTION_STEPS = 2 ** 12;

// unpack undoes pack: base 64, zlib, zigzag varints, differences.
async function unpack(text, length) {
  const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Float64Array(length); // tags may not fit in 32 bits
  for (let i = 0, at = 0, value = 0; i < length; i++) {
    let zigzag = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      more = bytes[at] >= 128;
      zigzag += (bytes[at++] & 127) * weight;
    }
    value += zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
    values[i] = value;
  }
  return values;
}

function unpackAll(columns, length) {
  return Promise.all(columns.map((column) => unpack(column, length)));
}

async function readMesh(mesh) {
  const [inside, outside, ...corners] = await unpackAll(mesh.Faces, mesh.FaceCount);
  return {
    flat: mesh.Dimension === 2,
    positions: await unpackAll(mesh.Positions, mesh.NodeCount),
    tags: await unpack(mesh.Tags, mesh.ElementCount),
    creases: await unpack(mesh.Creases, 2 * mesh.CreaseCount),
    inside,
    outside,
    corners,
  };
}

async function readFrame(frame, elements) {
  const [states, levels] = await unpackAll([frame.States, frame.Levels], elements);
  const densities = frame.Greys && (await unpack(frame.Greys, elements)).map((grey) => grey / GREYS);
  return { states, levels, densities };
}

// readCase gives the motion as shares of the largest displacement.
async function readCase(loadCase, mesh) {
  const [stress, solution] = await unpackAll([loadCase.Stress.Levels, loadCase.Solution.Levels], mesh.tags.length);
  const steps = loadCase.Motion && (await unpackAll(loadCase.Motion, mesh.positions[0].length));
  return { stress, solution, motion: steps?.map((axis) => axis.map((step) => step / MOTION_STEPS)) };
}
