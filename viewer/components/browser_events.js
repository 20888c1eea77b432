// What Panel's widgets do not hear. `root` is the dashboard's element, and `scope` is that or the window.

const KEYS = [" ", "ArrowRight", "ArrowLeft"];

function* elementsIn(element) {
  for (const child of (element.shadowRoot ?? element).children) {
    yield child;
    yield* elementsIn(child);
  }
}

function find(root, selector) {
  for (const element of elementsIn(root)) if (element.matches(selector)) return element;
}

// A control keeps a key only if it has a use for it and Tab has just reached it. So after a click
// or Enter on an example, or a number typed into a field, Space plays.
function listenToKeys(root, scope, send, options) {
  let tabbed = false;
  scope.addEventListener("pointerdown", () => (tabbed = false), { ...options, capture: true });
  const onKey = (event) => {
    if (event.key === "Tab" || event.key === "Enter") tabbed = event.key === "Tab";
    if (!KEYS.includes(event.key) || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    const [control, isSpace] = [event.composedPath()[0], event.key === " "];
    const isField = control.matches("input[type=text]");
    if (isField ? !isSpace : tabbed && control.matches(isSpace ? "button, input, select" : "select")) return;
    event.preventDefault();
    if (isField) control.dispatchEvent(new Event("change"));
    if (!(event.repeat && isSpace)) send({ key: event.key });
  };
  scope.addEventListener("keydown", onKey, options);
  // So too the sphere, which would otherwise turn.
  const beforeSphere = (event) => {
    if (tabbed || !KEYS.includes(event.key) || !event.composedPath()[0].matches(".surface")) return;
    event.stopPropagation();
    onKey(event);
    root.focus({ preventScroll: true });
  };
  scope.addEventListener("keydown", beforeSphere, { ...options, capture: true });
}

function dismissDownloadMenu(root, options) {
  const dismiss = (event) => {
    const panel = find(root, ".download-panel");
    const menu = panel?.shadowRoot.querySelector(".menu:not([hidden])");
    if (!menu || (event.type === "pointerdown" && event.composedPath().includes(panel))) return;
    menu.hidden = true; // So that a second click cannot open it again.
    find(panel, "button").click();
  };
  addEventListener("pointerdown", dismiss, options);
  addEventListener("keydown", (event) => event.key === "Escape" && dismiss(event), options);
}

// Bokeh replaces a button whenever its label or colour changes, which would drop the keyboard's focus.
function keepFocus(root, options) {
  let holder = null;
  const observer = new MutationObserver(() => {
    if (document.activeElement !== document.body) return;
    (holder.querySelector("button:enabled") ?? root).focus({ preventScroll: true });
  });
  const onFocus = (event) => {
    const control = event.composedPath()[0];
    observer.disconnect();
    if (control.matches("button")) observer.observe((holder = control.getRootNode()), { childList: true });
  };
  // Focus that moves within one shadow root is not announced outside it, but keys and clicks are.
  for (const type of ["focusin", "keydown", "keyup", "click"]) root.addEventListener(type, onFocus, options);
}

function listenForFiles(root, veil, send, options) {
  const pond = FilePond.find(find(root, ".filepond--root"));
  pond.setOptions({ labelIdle: "Open a file", allowDrop: false, allowPaste: false });
  pond.on("addfile", (error, file) => error && send({ refusedFile: file.filename, size: file.fileSize }));
  pond.on("processfile", (_, file) => pond.removeFile(file));
  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  const onDragOver = (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    veil.hidden = false;
  };
  const onDrop = (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    // A refusal is reported through "addfile".
    if (event.dataTransfer.files.length) pond.addFile(event.dataTransfer.files[0]).catch(() => {});
  };
  root.addEventListener("dragover", onDragOver, options);
  root.addEventListener("drop", onDrop, options);
  veil.addEventListener("dragleave", () => (veil.hidden = true));
}

// Light text around the dashboard means a dark page, whoever themed it.
function surroundingTheme(root) {
  const themed = root.getRootNode().host;
  const around = themed.parentElement ?? themed.getRootNode().host;
  const [red, green, blue] = getComputedStyle(around).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384 ? "dark" : "light";
}

function listenToPage(model, view, send, options) {
  // Panel's Location writes to the history but never reads it, and would write this entry again.
  const onBack = () => {
    const location = [...view.model.document.all_models].find((each) => each.type.endsWith(".Location"));
    history.pushState = () => {};
    location.search = window.location.search;
    delete history.pushState;
  };
  addEventListener("popstate", onBack, options);
  // The server has let go of a page that was left, so coming back to it starts afresh.
  addEventListener("pagehide", () => send({ left: true }), options);
  addEventListener("pageshow", (event) => event.persisted && location.reload(), options);
  model.on("theme", () => (document.documentElement.style.colorScheme = model.theme));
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

export function render({ model, view, el }) {
  el.innerHTML = `
    <p class="lost" role="alert" hidden>The connection to the server was lost. Reload the page to start again.</p>
    <p class="drop" hidden>Drop a point file to verify it (up to ${model.esm_constants.uploadMegabytes} MB)</p>`;
  const [lost, veil] = el.children;
  const root = view.parent.el;
  const send = (message) => model.send_msg(message);
  // Bokeh may render a view again, and nothing must be heard twice.
  view.listeners?.abort();
  const options = { signal: (view.listeners = new AbortController()).signal };
  model.on("remove", () => view.listeners.abort());

  root.tabIndex = -1;
  root.dataset.lmSuppressShortcuts = true; // Or JupyterLab would take the keys for itself.
  listenToKeys(root, model.is_page ? window : root, send, options);
  dismissDownloadMenu(root, options);
  keepFocus(root, options);
  layOutOnceAFrame(view.parent);
  if (model.is_page) listenToPage(model, view, send, options);
  view.model.document.on_event("connection_lost", () => (lost.hidden = false));
  view.root.ready.then(() => {
    find(root, "[role=slider]")?.setAttribute("aria-label", "Timeline");
    if (find(root, ".filepond--root")) listenForFiles(root, veil, send, options);
    send({ surroundingTheme: surroundingTheme(root) });
    root.dataset.connected = true;
  });
}
