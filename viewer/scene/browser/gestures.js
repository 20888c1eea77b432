// Mouse and touch: turn, zoom, click a point, drag a point.

function listenToGestures(surface, stage) {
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
    held = pointers.size === 1 && stage.draggable ? stage.pointAt(...place(event)) : null;
  });

  surface.addEventListener("pointermove", (event) => {
    const [x, y] = place(event);
    const before = pointers.get(event.pointerId);
    if (!before) {
      surface.style.cursor = stage.draggable && stage.pointAt(x, y) ? "move" : "grab";
      return;
    }
    const gapBefore = pointers.size === 2 ? gap() : null;
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - before[0], y - before[1]);
    if (gapBefore) stage.steer((orbit) => orbit.magnify(gap() / gapBefore));
    else if (travelled < 4) return;
    else if (held) stage.drag(held, x, y);
    else stage.steer((orbit) => orbit.turn(x - before[0], y - before[1]));
  });

  for (const type of ["pointerup", "pointercancel"]) {
    surface.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      if (type === "pointerup" && travelled < 4) stage.choose(stage.pointAt(...place(event)));
      held = null;
      stage.release();
    });
  }

  // A finger on a point drags it; anywhere else it may still scroll the page.
  surface.addEventListener("touchmove", (event) => held && event.preventDefault(), { passive: false });
  surface.addEventListener("dblclick", (event) => stage.closeIn(...place(event)));
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      stage.steer((orbit) => orbit.magnify(Math.exp(-clamp(pixels, -300, 300) / 500)));
    },
    { passive: false },
  );
}
