// The WebGL canvas: it draws each frame that Python sends, and answers when it has.

const CAMERA_REST_MS = 150;

class SphereCanvas {
  constructor(surface, constants, send) {
    Object.assign(this, { surface, send, spheres: [], camera: new Camera(constants) });
    this.numbers = surface.querySelector(".numbers");
    this.window = vtk.Rendering.Core.vtkRenderWindow.newInstance();
    this.screen = vtk.Rendering.OpenGL.vtkRenderWindow.newInstance();
    this.vtkCamera = vtk.Rendering.Core.vtkCamera.newInstance();
    this.window.addView(this.screen);
    surface.prepend(this.screen.getCanvas());
    if (!this.screen.get3DContext()) throw new Error("No WebGL");
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(surface);
  }

  // A browser allows a page about sixteen WebGL contexts, so one must not wait to be collected.
  dispose() {
    this.scene = null;
    this.resizing.disconnect();
    clearTimeout(this.cameraTimer);
    this.screen.get3DContext()?.getExtension("WEBGL_lose_context")?.loseContext();
  }

  show(scene) {
    const sameSet = scene.count === this.scene?.count;
    if (!sameSet) this.chosen = null;
    if (!sameSet && scene.count && this.scene) this.moveCamera((camera) => camera.magnify(1 / camera.zoom));
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const glide = sameSet && !calm && !this.dragged && scene.glide;
    while (this.spheres.length > scene.spheres.length) this.window.removeRenderer(this.spheres.pop().renderer);
    let end = 0;
    const arrays = scene.arrays.map(([key, length]) => [key, scene.bytes.slice(end, (end += length))]);
    scene.spheres.forEach((styles, index) => this.fill(index, styles, { ...scene, arrays }, glide));
    this.scene = { ...scene, bytes: null };
    this.glide = glide ? { began: performance.now(), lasts: 1000 * glide } : null;
    this.unanswered = true;
    this.redraw();
  }

  fill(index, styles, scene, glide) {
    const sphere = (this.spheres[index] ??= this.newSphere());
    const share = 1 / scene.spheres.length;
    sphere.renderer.setViewport(index * share, 0, (index + 1) * share, 1);
    sphere.renderer.setBackground(...rgb(scene.colours.card), 1);
    const layers = new Map();
    for (const style of styles) {
      const prefix = `${index}/${style.name}/`;
      const arrays = scene.arrays.filter(([key]) => key.startsWith(prefix));
      const layer = sphere.layers.get(style.name) ?? new Layer(style.kind);
      layer.update(style, arrays.map(([key, buffer]) => [key.slice(prefix.length), buffer]), scene.farSideOpacity, glide);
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
    renderer.setActiveCamera(this.vtkCamera);
    this.window.addRenderer(renderer);
    return { renderer, layers: new Map() };
  }

  moveCamera(change) {
    this.flight = null;
    change(this.camera);
    this.redraw();
  }

  fly(target, zoom) {
    this.flight = { began: performance.now(), lasts: 900, pose: this.camera.flight(target, zoom) };
    this.redraw();
  }

  zoomInAt(x, y) {
    this.fly(this.camera.unproject(x % this.camera.width, y), 2 * this.camera.zoom);
  }

  // The point under a pixel. One on the near side wins over one seen through the globe.
  pointAt(x, y) {
    const sphere = Math.floor(x / this.camera.width);
    const layer = this.spheres[sphere]?.layers.get("points");
    if (!layer) return null;
    const points = layer.shown.points;
    const { right, up, eye, radius, width, height } = this.camera;
    const [u, v] = [((x % width) - width / 2) / radius, (height / 2 - y) / radius];
    const reach = (Math.min(layer.style.size, LARGEST_DOT_RADIUS / radius) + 6 / radius) ** 2;
    const along = (axis, at) => points[at] * axis[0] + points[at + 1] * axis[1] + points[at + 2] * axis[2];
    let best = null;
    for (let at = 0; at < points.length; at += 3) {
      const miss = (along(right, at) - u) ** 2 + (along(up, at) - v) ** 2;
      if (miss > reach) continue;
      const side = along(eye, at) < 0 ? -1 : 1;
      const rank = miss + (side < 0 ? 1 : 0);
      if ((side > 0 || this.scene.farSideOpacity) && !(best?.rank <= rank)) {
        best = { sphere, index: at / 3, side, rank, position: [...points.subarray(at, at + 3)] };
      }
    }
    return best;
  }

  pickNeighbour(by) {
    const points = this.spheres[0]?.layers.get("points")?.shown.points;
    if (!points) return;
    const count = points.length / 3;
    const index = ((this.chosen ?? (by > 0 ? -1 : 0)) + by + count) % count;
    const position = [...points.subarray(3 * index, 3 * index + 3)];
    if (dot(position, this.camera.eye) < 0.3 || this.camera.zoom > 1) this.fly(position, this.camera.zoom);
    this.pick({ sphere: 0, index, position });
  }

  // Moves the chosen point by so many pixels, as a short drag would.
  nudge(dx, dy) {
    if (!this.draggable || this.chosen === null) return;
    const points = this.spheres[0].layers.get("points");
    const here = (points.to.points ?? points.shown.points).subarray(3 * this.chosen, 3 * this.chosen + 3);
    const { right, up, radius } = this.camera;
    this.unsentDrag = { index: this.chosen, position: unit(combine([1, here], [dx / radius, right], [-dy / radius, up])) };
    this.sendDrag();
  }

  pick(point) {
    this.chosen = point?.index ?? null;
    this.send({ type: "pick", sphere: point?.sphere ?? 0, index: this.chosen, position: point?.position ?? null });
  }

  drag({ index, side }, x, y) {
    this.dragged = { index, position: this.camera.unproject(x, y, side) };
    this.unsentDrag = this.dragged;
    this.redraw();
  }

  release() {
    if (this.unsentDrag) this.sendDrag();
    this.dragged = null;
  }

  sendDrag() {
    this.send({ type: "drag", ...this.unsentDrag });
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
      if (this.flight) this.camera.set(this.flight.pose(flown));
      if (flown === 1) this.flight = null;
      this.paint(width, height, 1 - (1 - glided) ** 2);
      if (glided < 1 || flown < 1) this.redraw();
    }
    if (this.unsentDrag) this.sendDrag();
    if (this.unanswered) {
      this.send({ type: "drawn" });
      this.surface.dispatchEvent(new Event("tdesign-drawn", { bubbles: true, composed: true }));
    }
    this.unanswered = false;
  }

  paint(width, height, glided) {
    const pixelRatio = Math.min(2, devicePixelRatio);
    this.screen.setSize(Math.round(width * pixelRatio), Math.round(height * pixelRatio));
    Object.assign(this.camera, { width: width / this.spheres.length, height });
    this.camera.aim(this.vtkCamera);
    for (const layer of this.spheres.flatMap((sphere) => [...sphere.layers.values()])) {
      layer.advance(glided);
      layer.fit(this.camera.radius, pixelRatio);
    }
    this.window.render();
    this.placeNumbers();
    this.reportCamera();
    this.surface.dataset.points = (this.spheres[0].layers.get("points")?.shown.points.length ?? 0) / 3;
    this.surface.dataset.layers = [...this.spheres[0].layers.keys()];
  }

  // Python needs it for pictures and for close-ups, but only once it has come to rest.
  reportCamera() {
    const { pose, width, height } = this.camera;
    const view = { ...pose, aspect: Math.max(width / height, height / width) };
    if (JSON.stringify(view) === this.surface.dataset.camera) return;
    this.surface.dataset.camera = JSON.stringify(view);
    clearTimeout(this.cameraTimer);
    this.cameraTimer = setTimeout(() => this.send({ type: "camera", ...view }), CAMERA_REST_MS);
  }

  placeNumbers() {
    const { numbered, count, few } = this.scene;
    const wanted = numbered ? count * this.spheres.length : 0;
    while (this.numbers.children.length > wanted) this.numbers.lastChild.remove();
    while (this.numbers.children.length < wanted) {
      this.numbers.append(Object.assign(document.createElement("span"), { className: "number" }));
    }
    this.numbers.style.setProperty("--number-size", few ? "1.05em" : "0.72em");
    const places = [...this.numbers.children].map((label, at) => {
      const [sphere, index] = [Math.floor(at / count), at % count];
      const layer = this.spheres[sphere].layers.get("points");
      const [x, y, nearness] = this.camera.project(layer.shown.points.subarray(3 * index, 3 * index + 3));
      // On the side away from the centre, where no edge of the hull runs.
      const outward = Math.atan2(y - this.camera.height / 2, x - this.camera.width / 2);
      const clear = Math.min(LARGEST_DOT_RADIUS, layer.style.size * this.camera.radius) + (few ? 10 : 7);
      const [left, top] = [x + clear * Math.cos(outward), y + clear * Math.sin(outward)];
      const isFaded = nearness < 0.7 * layer.style.rimFade;
      const hidden = (isFaded && !(few && this.scene.farSideOpacity)) || x < 0 || x > this.camera.width;
      label.textContent = index + 1;
      label.style.transform = `translate(${left + sphere * this.camera.width}px, ${top}px) translate(-50%, -50%)`;
      return { label, hidden, nearness, left: left + sphere * this.camera.width, top };
    });
    // Of two numbers that would overprint, the nearer is shown.
    const [taken, room] = [[], few ? 15 : 11];
    for (const place of places.sort((a, b) => b.nearness - a.nearness)) {
      const wide = room * (0.3 + 0.55 * place.label.textContent.length);
      const isShown = !place.hidden && !taken.some(({ left, top }) => Math.abs(left - place.left) < wide && Math.abs(top - place.top) < room);
      place.label.style.opacity = isShown ? (place.nearness < -0.25 ? 0.7 : 1) : 0;
      if (isShown) taken.push(place);
    }
  }
}
