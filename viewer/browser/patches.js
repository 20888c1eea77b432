// Every work-around for a fault of Panel or Bokeh in the browser. `../patches.py` has the server's.
// Each acts on tdesign's own views, and tests/browser/test_patches.py fails when it is needless.

// Bokeh replaces a button whenever its label or colour changes, which drops the keyboard's focus.
function keepFocus(box, signal, fallback) {
  let holder = null;
  const observer = new MutationObserver(() => {
    if (document.activeElement !== document.body) return;
    (holder.querySelector("button:enabled") ?? fallback)?.focus({ preventScroll: true });
  });
  const onFocus = (event) => {
    const control = event.composedPath()[0];
    observer.disconnect();
    if (control.matches("button")) observer.observe((holder = control.getRootNode()), { childList: true });
  };
  // Focus that moves within one shadow root is not announced outside it, but keys and clicks are.
  for (const type of ["focusin", "keydown", "keyup", "click"]) box.addEventListener(type, onFocus, { signal });
}

// Bokeh lays out every plot again after each widget that changes. Once a frame is enough.
function layOutOnceAFrame(view) {
  let due = false;
  view.invalidate_layout = view.compute_layout = () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      if (view.el.isConnected) view.parent.invalidate_layout();
    });
  };
}

// Bokeh gives a slider's handle no accessible name, and has no way to ask for a numeric keyboard.
function nameControls(box) {
  for (const control of elementsIn(box)) {
    const host = control.getRootNode().host;
    if (control.matches("[role=slider]")) {
      control.ariaLabel = host.shadowRoot.querySelector(".bk-slider-title").textContent.split(":")[0];
    } else if (control.matches("input") && host.matches(".whole")) control.inputMode = "numeric";
  }
}

// In a notebook Panel sends every change from Python back to it. Such an echo arrives late, and
// would be taken for the user's: an old place of the timeline would pause the run.
function stopEchoes(manager) {
  const forward = Object.getPrototypeOf(manager)._document_changed;
  manager._document_changed = (event) => event.sync && forward.call(manager, event);
}

// JupyterLab clears the document of an output that goes, but Panel's extension tells the kernel
// only if that has been restarted once.
function onLeaving(manager, say) {
  const { document } = manager;
  const leave = () => {
    removeEventListener("pagehide", leave);
    say();
    try {
      manager.process_events();
    } catch {
      // The kernel has gone first.
    }
  };
  addEventListener("pagehide", leave);
  const clear = document.clear.bind(document);
  document.clear = (...options) => {
    leave();
    clear(...options);
  };
}
