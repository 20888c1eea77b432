// Sends what the visitor does to the server, and shows the panels that come back.

const KEYS = { " ": "toggle", ArrowRight: "forward", ArrowLeft: "back" };
const NEEDS_CAMERA = ["save-picture", "save-film"];

function listenToControls(send) {
  const actionOf = (event) => event.target.closest?.("[data-action]")?.dataset.action;
  let scrubbing = null;
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-action]");
    if (!button) return;
    const { action } = button.dataset;
    send(action, NEEDS_CAMERA.includes(action) ? (document.body.dataset.camera ?? "") : button.value);
  });
  document.addEventListener("input", (event) => {
    if (!actionOf(event)) return;
    beingEdited.add(event.target);
    if (event.target.type !== "range") return;
    scrubbing ??= setTimeout(() => {
      scrubbing = null;
      if (beingEdited.has(event.target)) send("scrub", event.target.value);
    }, 40);
  });
  document.addEventListener("change", (event) => {
    const control = event.target;
    if (!actionOf(event)) return;
    beingEdited.delete(control);
    send(actionOf(event), control.type === "checkbox" ? String(control.checked) : control.value);
  });
  document.addEventListener("focusout", (event) => beingEdited.delete(event.target));
}

// A control keeps its keys only while the keyboard is what reached it: after a click on an
// example or a menu, Space should play.
function listenToKeys(send) {
  let tabbed = false;
  addEventListener("pointerdown", () => (tabbed = false), true);
  addEventListener("keydown", (event) => {
    tabbed ||= event.key === "Tab";
    const action = KEYS[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    const control = event.composedPath()[0];
    const typing = control.matches("input[type=text], input[type=number]");
    const usesKey = control.matches(action === "toggle" ? "button, input, select, summary" : "select");
    if (typing || (tabbed && usesKey)) return;
    event.preventDefault();
    if (!(event.repeat && action === "toggle")) send(action);
  });
}

function listenToTheme(send) {
  const { dataset } = document.documentElement;
  send("theme", dataset.theme);
  document.querySelector("button.theme").addEventListener("click", () => {
    dataset.theme = dataset.theme === "dark" ? "light" : "dark";
    send("theme", dataset.theme);
    showLink(location.search, dataset.theme);
  });
}

function reportPlotsInView(send) {
  const observer = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      observer.unobserve(target);
      send("seen", target.dataset.plot);
    }
  });
  document.querySelectorAll("[data-plot]").forEach((plot) => observer.observe(plot));
}

function showLink(query, theme = new URLSearchParams(location.search).get("theme")) {
  const parameters = new URLSearchParams(query);
  if (theme) parameters.set("theme", theme);
  const search = String(parameters);
  history.replaceState(null, "", location.pathname + (search && `?${search}`));
}

function show(name, text) {
  if (name === "link") showLink(text);
  else if (name === "mode") document.body.dataset.mode = text;
  else morph(document.querySelector(`[data-panel="${name}"]`), text);
}

export function render({ model, view }) {
  // Bokeh may render a view again, and the page must not get its listeners twice.
  if (document.body.dataset.connected) return;
  const send = (action, value) => model.send_msg(value === undefined ? { action } : { action, value });
  const transfers = new Transfers(send, model.esm_constants.chunkBytes);
  model.on("msg:custom", ({ changed = {}, uploads = [], download }) => {
    for (const [name, text] of Object.entries(changed)) show(name, text);
    for (const wantsMore of uploads) transfers.answered(wantsMore);
    if (download) transfers.download(download);
  });
  view.model.document.on_event("connection_lost", () => (document.querySelector(".lost").hidden = false));
  // The server has let go of a page that was left, so coming back to it starts afresh.
  addEventListener("pagehide", () => send("leave"));
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  listenToTheme(send);
  send("hello");
  listenToControls(send);
  listenToKeys(send);
  listenForFiles(transfers);
  reportPlotsInView(send);
  document.body.dataset.connected = "true";
}
