// Tells Python when its output has been drawn, in what theme, and when it is gone.

function renderPresence({ model, view }) {
  // Bokeh may render a model more than once.
  if (view.model.hasArrived) return;
  view.model.hasArrived = true;
  view.root.ready.then(() => {
    const manager = view.model.document?.roots().find((root) => root.type.endsWith(".CommManager"));
    if (manager) {
      stopEchoes(manager);
      onLeaving(manager, () => model.send_msg({ left: true }));
    }
    // That picture is for readers who run no scripts. The view holds another until the kernel answers.
    view.root.el.closest(".jp-OutputArea-output, .output_area")?.querySelector(".tdesign-still")?.remove();
    // Light text means a dark page, whoever themed it.
    const [red, green, blue] = getComputedStyle(view.root.el).color.match(/[\d.]+/g) ?? [];
    model.send_msg({ arrived: +red + +green + +blue > 384 ? "dark" : "light" });
  });
}
