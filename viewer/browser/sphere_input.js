// Mouse, touch and keys: turn, zoom, click a point, drag a point.

function listenToPointers(surface, canvas) {
  const pointers = new Map();
  let travelled = 0;
  let held = null;
  const place = (event) => {
    const box = surface.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const gap = () => {
    const [a, b] = pointers.values();
    return Math.hypot(a[0] - b[0], a[1] - b[1]) || 1;
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
    travelled = pointers.size > 1 ? Infinity : 0;
    held = pointers.size === 1 && canvas.draggable ? canvas.pointAt(...place(event)) : null;
  });

  surface.addEventListener("pointermove", (event) => {
    const [x, y] = place(event);
    const before = pointers.get(event.pointerId);
    if (!before) {
      surface.style.cursor = canvas.draggable && canvas.pointAt(x, y) ? "move" : "grab";
      return;
    }
    const gapBefore = pointers.size === 2 ? gap() : null;
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - before[0], y - before[1]);
    if (gapBefore) canvas.moveCamera((camera) => camera.magnify(gap() / gapBefore));
    else if (travelled < 4) return;
    else if (held) canvas.drag(held, x, y);
    else canvas.moveCamera((camera) => camera.turn(x - before[0], y - before[1]));
  });

  for (const type of ["pointerup", "pointercancel"]) {
    surface.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      if (type === "pointerup" && travelled < 4) canvas.pick(canvas.pointAt(...place(event)));
      held = null;
      canvas.release();
    });
  }

  // A finger on a point drags it; anywhere else it may still scroll the page.
  surface.addEventListener("touchmove", (event) => held && event.preventDefault(), { passive: false });
  surface.addEventListener("dblclick", (event) => canvas.zoomInAt(...place(event)));
  surface.addEventListener(
    "wheel",
    (event) => {
      // In a notebook the wheel must go on scrolling the page, until the sphere is clicked.
      if (surface.closest(".in-notebook") && !surface.matches(":focus") && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      canvas.moveCamera((camera) => camera.magnify(Math.exp(-clamp(pixels, -300, 300) / 500)));
    },
    { passive: false },
  );
}

const KEY_PIXELS = 30;
const CAMERA_KEYS = {
  ArrowLeft: (camera) => camera.turn(-KEY_PIXELS, 0),
  ArrowRight: (camera) => camera.turn(KEY_PIXELS, 0),
  ArrowUp: (camera) => camera.turn(0, -KEY_PIXELS),
  ArrowDown: (camera) => camera.turn(0, KEY_PIXELS),
  "+": (camera) => camera.magnify(1.5),
  "=": (camera) => camera.magnify(1.5),
  "-": (camera) => camera.magnify(1 / 1.5),
  Home: (camera) => camera.set(camera.home),
};

const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NEIGHBOURS = { n: 1, p: -1 };

function listenToSphereKeys(surface, canvas) {
  surface.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.shiftKey && key in NUDGES) canvas.nudge(...NUDGES[key].map((way) => (way * KEY_PIXELS) / 3));
    else if (key in NEIGHBOURS) canvas.pickNeighbour(NEIGHBOURS[key]);
    else if (key in CAMERA_KEYS) canvas.moveCamera(CAMERA_KEYS[key]);
    else return;
    event.preventDefault();
    event.stopPropagation(); // The page around it may have its own use for the arrows.
  });
}
