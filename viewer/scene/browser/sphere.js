// Draws the scenes that the server sends, and answers each so that only one is ever in flight.

const STYLE = `
  .surface { position: absolute; inset: 0; overflow: hidden; cursor: grab; touch-action: pan-y; user-select: none; }
  canvas { position: absolute; width: 100%; height: 100%; }
  .number { position: absolute; left: 0; top: 0; font: 600 var(--number-size) var(--font); color: var(--text); pointer-events: none; }
  .tools { position: absolute; right: 0.6rem; top: 0.6rem; display: grid; gap: 0.25rem; }
  button { width: 2rem; height: 2rem; padding: 0; font: 1.1rem var(--font); color: var(--muted); background: var(--card);
           border: 1px solid var(--rule); border-radius: 0.5rem; cursor: pointer; }
  button:hover { color: var(--text); border-color: var(--muted); }
  p { margin: 40% 2rem 0; text-align: center; font: 1rem var(--font); color: var(--muted); }`;

const MARKUP = `
  <style>${STYLE}</style>
  <div class="surface" role="img" aria-label="The points on the sphere"><div class="numbers"></div></div>
  <div class="tools">
    <button aria-label="Zoom in" title="Zoom in">+</button>
    <button aria-label="Zoom out" title="Zoom out">−</button>
    <button aria-label="Reset the view" title="Reset the view">⌂</button>
  </div>`;

class Stage {
  constructor(surface, constants, send) {
    Object.assign(this, { surface, send, spheres: [], orbit: new Orbit(constants) });
    this.numbers = surface.querySelector(".numbers");
    this.window = vtk.Rendering.Core.vtkRenderWindow.newInstance();
    this.screen = vtk.Rendering.OpenGL.vtkRenderWindow.newInstance();
    this.camera = vtk.Rendering.Core.vtkCamera.newInstance();
    this.window.addView(this.screen);
    surface.prepend(this.screen.getCanvas());
    if (!this.screen.get3DContext()) throw new Error("No WebGL");
    new ResizeObserver(() => this.redraw()).observe(surface);
  }

  receive({ scene, fly }) {
    if (fly) this.fly(fly.target, fly.zoom);
    if (scene) this.show(scene);
  }

  show(scene) {
    const sameSet = scene.count === this.scene?.count;
    if (!sameSet && scene.count) this.steer((orbit) => orbit.magnify(1 / orbit.zoom));
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const glide = sameSet && !calm && !this.dragged && scene.glide;
    while (this.spheres.length > scene.spheres.length) this.window.removeRenderer(this.spheres.pop().renderer);
    scene.spheres.forEach((styles, index) => this.fill(index, styles, scene, glide));
    this.scene = { ...scene, arrays: null };
    this.draggable = scene.draggable;
    this.glide = glide ? { began: performance.now(), lasts: 1000 * glide } : null;
    this.unanswered = true;
    this.redraw();
  }

  fill(index, styles, scene, glide) {
    const sphere = (this.spheres[index] ??= this.newSphere());
    const share = 1 / scene.spheres.length;
    sphere.renderer.setViewport(index * share, 0, (index + 1) * share, 1);
    sphere.renderer.setBackground(...rgb(scene.background), 1);
    const layers = new Map();
    for (const style of styles) {
      const prefix = `${index}/${style.name}/`;
      const arrays = scene.arrays.filter(([key]) => key.startsWith(prefix));
      const layer = sphere.layers.get(style.name) ?? new Layer(style.kind);
      layer.update(style, arrays.map(([key, buffer]) => [key.slice(prefix.length), buffer]), scene.glass, glide);
      layers.set(style.name, layer);
    }
    if (String([...layers.keys()]) !== String([...sphere.layers.keys()])) {
      // vtk.js keeps drawing actors in the order it first met them, so a new order needs new ones.
      sphere.renderer.removeAllViewProps();
      for (const layer of layers.values()) sphere.renderer.addActor(layer.newActor());
    }
    sphere.layers = layers;
  }

  newSphere() {
    const renderer = vtk.Rendering.Core.vtkRenderer.newInstance();
    renderer.setActiveCamera(this.camera);
    this.window.addRenderer(renderer);
    return { renderer, layers: new Map() };
  }

  steer(change) {
    this.flight = null;
    change(this.orbit);
    this.redraw();
  }

  fly(target, zoom) {
    this.flight = { began: performance.now(), lasts: 900, pose: this.orbit.flight(target, zoom) };
    this.redraw();
  }

  closeIn(x, y) {
    this.fly(this.orbit.unproject(x % this.orbit.width, y), 2 * this.orbit.zoom);
  }

  // The point under a pixel. One on the near side wins over one seen through the glass.
  pointAt(x, y) {
    const sphere = Math.floor(x / this.orbit.width);
    const layer = this.spheres[sphere]?.layers.get("points");
    if (!layer) return null;
    const points = layer.shown.points;
    const { right, up, eye, radius, width, height } = this.orbit;
    const [u, v] = [((x % width) - width / 2) / radius, (height / 2 - y) / radius];
    const reach = (Math.min(layer.style.size, 32 / radius) + 6 / radius) ** 2;
    const along = (axis, at) => points[at] * axis[0] + points[at + 1] * axis[1] + points[at + 2] * axis[2];
    let best = null;
    for (let at = 0; at < points.length; at += 3) {
      const miss = (along(right, at) - u) ** 2 + (along(up, at) - v) ** 2;
      if (miss > reach) continue;
      const side = along(eye, at) < 0 ? -1 : 1;
      const rank = miss + (side < 0 ? 1 : 0);
      if ((side > 0 || this.scene.glass) && !(best?.rank <= rank)) {
        best = { sphere, index: at / 3, side, rank, position: [...points.subarray(at, at + 3)] };
      }
    }
    return best;
  }

  choose(point) {
    this.send({ action: "choose", value: point && { sphere: point.sphere, position: point.position } });
  }

  drag({ index, side }, x, y) {
    this.dragged = { index, position: this.orbit.unproject(x, y, side) };
    this.unsentDrag = this.dragged;
    this.redraw();
  }

  release() {
    if (this.unsentDrag) this.sendDrag();
    this.dragged = null;
  }

  sendDrag() {
    this.send({ action: "drag", value: this.unsentDrag });
    this.unsentDrag = null;
  }

  redraw() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      this.draw();
    });
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.surface;
    if (this.scene && width && height) {
      const progress = (motion) => (motion ? Math.min(1, (performance.now() - motion.began) / motion.lasts) : 1);
      const [glided, flown] = [progress(this.glide), progress(this.flight)];
      if (this.flight) this.orbit.set(this.flight.pose(flown));
      if (flown === 1) this.flight = null;
      this.paint(width, height, 1 - (1 - glided) ** 2);
      if (glided < 1 || flown < 1) this.redraw();
    }
    if (this.unsentDrag) this.sendDrag();
    if (this.unanswered) this.send({ action: "drawn" });
    this.unanswered = false;
  }

  paint(width, height, glided) {
    const pixelRatio = Math.min(2, devicePixelRatio);
    this.screen.setSize(Math.round(width * pixelRatio), Math.round(height * pixelRatio));
    Object.assign(this.orbit, { width: width / this.spheres.length, height });
    this.orbit.aim(this.camera);
    for (const layer of this.spheres.flatMap((sphere) => [...sphere.layers.values()])) {
      layer.advance(glided);
      layer.fit(this.orbit.radius, pixelRatio);
    }
    this.window.render();
    this.placeNumbers();
    // The page reads the camera from here when it asks for a picture.
    document.body.dataset.camera = JSON.stringify(this.orbit.pose);
    this.surface.dataset.points = (this.spheres[0].layers.get("points")?.shown.points.length ?? 0) / 3;
    this.surface.dataset.layers = [...this.spheres[0].layers.keys()];
  }

  placeNumbers() {
    const { numbered, count, few } = this.scene;
    const wanted = numbered ? count * this.spheres.length : 0;
    while (this.numbers.children.length > wanted) this.numbers.lastChild.remove();
    while (this.numbers.children.length < wanted) {
      this.numbers.append(Object.assign(document.createElement("span"), { className: "number" }));
    }
    this.numbers.style.setProperty("--number-size", few ? "1.05rem" : "0.72rem");
    [...this.numbers.children].forEach((label, at) => {
      const [sphere, index] = [Math.floor(at / count), at % count];
      const layer = this.spheres[sphere].layers.get("points");
      const [x, y, nearness] = this.orbit.project(layer.shown.points.subarray(3 * index, 3 * index + 3));
      // On the side away from the centre, where no edge of the hull runs.
      const outward = Math.atan2(y - this.orbit.height / 2, x - this.orbit.width / 2);
      const clear = Math.min(32, layer.style.size * this.orbit.radius) + (few ? 10 : 7);
      const [left, top] = [x + clear * Math.cos(outward), y + clear * Math.sin(outward)];
      const hidden = (nearness < 0 && !few) || x < 0 || x > this.orbit.width;
      label.textContent = index + 1;
      label.style.opacity = hidden ? 0 : nearness < -0.25 ? 0.5 : 1;
      label.style.transform = `translate(${left + sphere * this.orbit.width}px, ${top}px) translate(-50%, -50%)`;
    });
  }
}

export function render({ model, el }) {
  el.innerHTML = MARKUP;
  const surface = el.querySelector(".surface");
  const send = (message) => model.send_msg(message);
  let stage;
  try {
    stage = new Stage(surface, model.esm_constants, send);
  } catch (error) {
    console.warn(error);
    el.innerHTML = `<style>${STYLE}</style><p>This browser cannot draw the sphere: turn WebGL on. The rest of the page works.</p>`;
    return;
  }
  listenToGestures(surface, stage);
  const [closer, farther, home] = el.querySelectorAll("button");
  closer.onclick = () => stage.steer((orbit) => orbit.magnify(1.5));
  farther.onclick = () => stage.steer((orbit) => orbit.magnify(1 / 1.5));
  home.onclick = () => stage.steer((orbit) => orbit.set(orbit.home));
  model.on("msg:custom", (message) => stage.receive(message));
  send({ action: "blank" });
}
