// Draws the mesh without WebGL, which remote desktops and locked-down browsers
// often lack. One pass finds the element at each pixel; the maps colour that.

const [NOTHING, CREASE, AT_REST] = [-1, -2, -3];
const HOME = { azimuth: 0.55, elevation: 0.42, zoom: 1 };
const LAMP = [-0.34, -0.64, 0.69];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

class View {
  // solidsOnly leaves out the voids in 2D too. margin is room for the mesh to deform into.
  constructor(mesh, { solidsOnly = false, margin = 0 } = {}) {
    this.mesh = mesh;
    this.drawsVoids = mesh.flat && !solidsOnly;
    this.margin = margin;
    this.deformed = mesh.positions;
    this.camera = mesh.flat ? { azimuth: 0, elevation: 0, zoom: 1 } : HOME;
    // Positions start at 0, so the largest of each is the mesh's size.
    this.size = mesh.positions.map((axis) => axis.reduce((a, b) => Math.max(a, b)));
    this.points = mesh.positions.map((axis) => new Float32Array(axis.length));
  }

  // aspect is the height that suits a width of 1.
  get aspect() {
    const [width, height] = this.size.map((side) => side + 2 * this.margin);
    return this.mesh.flat ? Math.min(Math.max(height / width, 0.1), 0.8) : 0.68;
  }

  resize(width, height) {
    this.width = width;
    this.height = height;
    this.elements = new Int32Array(width * height);
    this.light = new Float32Array(width * height);
    this.depth = new Float32Array(width * height);
    this.image = new ImageData(width, height);
    this.current = false;
  }

  stand(zUp) {
    this.zUp = zUp;
    this.move(HOME);
  }

  move(camera) {
    this.camera = camera;
    this.current = false;
  }

  // deform moves the nodes by a multiple of a motion, which may lack some axes or be absent.
  deform(motion, times) {
    this.deformed = this.mesh.positions.map((axis, i) => (motion?.[i] ? axis.map((x, n) => x + times * motion[i][n]) : axis));
    this.current = false;
  }

  // project puts positions in pixels: x right, y down, z towards the viewer.
  project([x, y, z]) {
    const { azimuth: a, elevation: e, zoom } = this.camera;
    const axes = [
      [Math.cos(a), 0, -Math.sin(a)],
      [Math.sin(a) * Math.sin(e), -Math.cos(e), Math.cos(a) * Math.sin(e)],
      [Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)],
    ].map(([right, up, out]) => (this.zUp ? [right, -out, up] : [right, up, out]));
    const [sx, sy, sz] = this.size;
    const [up, deep] = this.zUp ? [sz, sy] : [sy, sz];
    // In 3D the scale lets the mesh spin without changing its size.
    const girth = Math.hypot(sx, deep);
    const tall = up * Math.cos(HOME.elevation) + girth * Math.sin(HOME.elevation);
    const room = this.mesh.flat ? 2 * this.margin : this.margin; // in 3D the corners leave some
    const scale = zoom * Math.min(this.width / (girth + room), this.height / ((this.mesh.flat ? up : tall) + room));
    const centre = [this.width / 2, this.height / 2, 0];
    axes.forEach(([ax, ay, az], axis) => {
      const points = this.points[axis];
      for (let n = 0; n < points.length; n++) {
        points[n] = centre[axis] + scale * (ax * (x[n] - sx / 2) + ay * (y[n] - sy / 2) + az * (z[n] - sz / 2));
      }
    });
    this.radius = (scale * Math.hypot(sx, sy, sz)) / 2;
  }

  // render finds what is seen. The shape at rest shows behind a deformed one in
  // 2D, and in 3D the edges of the whole mesh stay at rest.
  render(states) {
    const { flat, positions, creases } = this.mesh;
    if (this.current && (this.drawsVoids || states === this.states)) return;
    this.current = true;
    this.states = states;
    this.elements.fill(NOTHING);
    if (flat && this.deformed !== positions) {
      this.faces(positions);
      this.elements = this.elements.map((element) => (element === NOTHING ? NOTHING : AT_REST));
    }
    this.faces(this.deformed);
    if (flat) return;
    this.darkenSilhouettes();
    if (this.deformed !== positions) this.project(positions);
    for (let i = 0; i < creases.length; i += 2) this.crease(creases[i], creases[i + 1]);
  }

  // faces draws the elements of a 2D mesh, or the exposed sides of the solids in 3D.
  faces(positions) {
    const { inside, outside, corners: [a, b, c, d] } = this.mesh;
    this.project(positions);
    this.depth.fill(-Infinity);
    const drawn = (element) => element !== OUTSIDE && (this.drawsVoids || this.states[element] !== VOID);
    for (let f = 0; f < inside.length; f++) {
      if (drawn(inside[f]) === drawn(outside[f])) continue;
      const [element, side] = drawn(inside[f]) ? [inside[f], 1] : [outside[f], -1];
      this.triangle(a[f], b[f], c[f], element, side);
      if (d[f] !== c[f]) this.triangle(a[f], c[f], d[f], element, side);
    }
  }

  // triangle draws nodes that run anticlockwise from outside, or clockwise if side is −1.
  triangle(a, b, c, element, side) {
    const [x, y, z] = this.points;
    const [ux, uy, uz, vx, vy, vz] = [x[b] - x[a], y[b] - y[a], z[b] - z[a], x[c] - x[a], y[c] - y[a], z[c] - z[a]];
    const normal = [vy * uz - vz * uy, vz * ux - vx * uz, vx * uy - vy * ux];
    // A flat element that a magnified motion turns over is still drawn.
    if (this.mesh.flat ? normal[2] === 0 : side * normal[2] <= 0) return;
    const light = 0.25 + 0.75 * Math.max(0, (side * dot(normal, LAMP)) / Math.sqrt(dot(normal, normal)));
    const [slopeX, slopeY] = [-normal[0] / normal[2], -normal[1] / normal[2]];

    if (y[a] > y[b]) [a, b] = [b, a];
    if (y[b] > y[c]) [b, c] = [c, b];
    if (y[a] > y[b]) [a, b] = [b, a];
    // Neighbours work out the same crossings on an edge, so they leave no seam.
    const crossing = (p, q, row) => Math.ceil(x[p] + ((row + 0.5 - y[p]) / (y[q] - y[p])) * (x[q] - x[p]) - 0.5);
    for (let row = Math.max(0, Math.ceil(y[a] - 0.5)); row + 0.5 < y[c] && row < this.height; row++) {
      const long = crossing(a, c, row);
      const short = row + 0.5 < y[b] ? crossing(a, b, row) : crossing(b, c, row);
      const end = Math.min(Math.max(long, short), this.width);
      for (let column = Math.max(Math.min(long, short), 0); column < end; column++) {
        const i = row * this.width + column;
        const depth = z[a] + slopeX * (column + 0.5 - x[a]) + slopeY * (row + 0.5 - y[a]);
        if (depth > this.depth[i]) {
          this.depth[i] = depth;
          this.elements[i] = element;
          this.light[i] = light * (0.85 + (0.15 * depth) / this.radius);
        }
      }
    }
  }

  // darkenSilhouettes outlines a member where it passes in front of another.
  darkenSilhouettes() {
    const { depth, light, width } = this;
    for (let i = width; i < depth.length - width; i++) {
      if (Math.max(depth[i - 1], depth[i + 1], depth[i - width], depth[i + width]) > depth[i] + 12) light[i] = 0;
    }
  }

  crease(a, b) {
    const [x, y, z] = this.points;
    const steps = Math.ceil(Math.hypot(x[b] - x[a], y[b] - y[a]));
    const across = Math.abs(x[b] - x[a]) > Math.abs(y[b] - y[a]) ? this.width : 1; // two pixels wide
    for (let step = 0; step < steps; step++) {
      const t = step / steps;
      const i = this.index(x[a] + t * (x[b] - x[a]), y[a] + t * (y[b] - y[a]));
      if (z[a] + t * (z[b] - z[a]) + 6 >= this.depth[i]) this.elements[i] = this.elements[i + across] = CREASE;
    }
  }

  // index is a pixel's place in the buffers, or undefined off the canvas.
  index(x, y) {
    if (x >= 0 && x < this.width && y >= 0 && y < this.height) return Math.floor(y) * this.width + Math.floor(x);
  }

  // elementUnder is negative or undefined if the pointer is on none.
  elementUnder(event) {
    const scale = this.width / event.target.clientWidth;
    return this.elements[this.index(event.offsetX * scale, event.offsetY * scale)];
  }

  // paint fills a canvas. colour gives an element's [r, g, b], and shadow is how
  // much of it the darkest face loses.
  paint(canvas, colour, shadow) {
    const { elements, light, image } = this;
    const pixels = image.data.fill(255);
    if (this.mesh.flat) shadow = 0;
    for (let i = 0; i < elements.length; i++) {
      if (elements[i] === CREASE) {
        pixels.fill(175, 4 * i, 4 * i + 3);
      } else if (elements[i] === AT_REST) {
        pixels.fill(228, 4 * i, 4 * i + 3);
      } else if (elements[i] !== NOTHING) {
        const rgb = colour(elements[i]);
        const shade = 1 - shadow * (1 - light[i]);
        for (let channel = 0; channel < 3; channel++) pixels[4 * i + channel] = rgb[channel] * shade;
      }
    }
    if (canvas.width !== this.width || canvas.height !== this.height) {
      canvas.width = this.width;
      canvas.height = this.height;
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  }
}

// letTurn lets the pointer and the keyboard move a view's camera from a canvas.
function letTurn(canvas, view, redraw) {
  const clamp = (value, lo, hi) => Math.min(Math.max(value, lo), hi);
  const move = (right, down, zoom, from = view.camera) => {
    view.move({
      azimuth: from.azimuth - right,
      elevation: clamp(from.elevation + down, -Math.PI / 2, Math.PI / 2),
      zoom: clamp(from.zoom * zoom, 0.5, 10),
    });
    redraw();
  };
  const keys = {
    ArrowLeft: [-0.15, 0, 1],
    ArrowRight: [0.15, 0, 1],
    ArrowUp: [0, -0.15, 1],
    ArrowDown: [0, 0.15, 1],
    "+": [0, 0, 1.2],
    "=": [0, 0, 1.2],
    "-": [0, 0, 1 / 1.2],
    Home: [0, 0, 1, HOME],
  };
  canvas.tabIndex = 0;
  canvas.classList.add("turns");
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) move(event.movementX / 150, event.movementY / 150, 1);
  });
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(...keys[event.key]);
  });
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas) return; // the page scrolls instead
    event.preventDefault();
    move(0, 0, event.deltaY < 0 ? 1.1 : 1 / 1.1);
  });
}
