// The sphere's element, and its conversation with Python.

const toolIcon = (path) => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
const tool = (name, label, path) =>
  `<button type="button" class="${name}" aria-label="${label}" title="${label}">${toolIcon(path)}</button>`;

const SPHERE_MARKUP = `
  <div class="sphere">
    <div class="surface" tabindex="0" role="application" aria-roledescription="3D view" data-lm-suppress-shortcuts
         aria-label="The points on the sphere. Arrow keys rotate it, plus and minus zoom, and Home resets it. N and P choose a point, and Shift with an arrow moves it.">
      <div class="numbers" aria-hidden="true"></div>
    </div>
    <div class="legend">
      <div class="captions"></div><div class="remarks"></div><div class="bars"></div><ul class="key"></ul>
    </div>
    <div class="tools">
      ${tool("zoom-in", "Zoom in", "M8 3v10M3 8h10")}
      ${tool("zoom-out", "Zoom out", "M3 8h10")}
      ${tool("reset", "Reset the view", "M3 13V7.5L8 3l5 4.5V13z")}
      ${tool("full-screen", "Full screen", "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3")}
      ${tool("move", "Move points", "M8 2v12M2 8h12M6 4l2-2 2 2M6 12l2 2 2-2M4 6 2 8l2 2M12 6l2 2-2 2")}
    </div>
    <div class="failure" role="status"><p></p><button type="button" class="retry">Try again</button></div>
  </div>`;

const NO_WEBGL = "This browser cannot draw the sphere: turn WebGL on. Everything else works.";
const CONTEXT_LOST = "The browser stopped drawing this sphere, as it does when a page has many.";

function renderSphere({ el, state, onState, onMessage, send, signal }) {
  let root, canvas;
  let legend = { notes: [], scales: [], key: [] };
  let received = Promise.resolve();

  function start() {
    el.innerHTML = SPHERE_MARKUP;
    root = el.firstElementChild;
    root.classList.toggle("in-notebook", el.ownerDocument.querySelector(".jp-Notebook") !== null);
    root.querySelector(".retry").onclick = start;
    root.querySelector(".move").onclick = () => send({ type: "moving", isOn: !state().canDrag });
    canvas = null;
    showState();
    send({ type: "hello", hasLibrary: Boolean(window.tdesignVtk) });
  }

  function showState() {
    Object.assign(root.querySelector(".move"), { hidden: !state().offersMoving, ariaPressed: state().canDrag });
    if (canvas) canvas.draggable = state().canDrag;
    writeLegend(root, state(), legend);
  }

  function fail(reason) {
    canvas?.dispose();
    canvas = null;
    root.classList.add("failed");
    root.querySelector(".failure p").textContent = reason;
  }

  function createCanvas() {
    const surface = root.querySelector(".surface");
    try {
      canvas = new SphereCanvas(surface, state(), send);
    } catch {
      return fail(NO_WEBGL);
    }
    surface.querySelector("canvas").addEventListener("webglcontextlost", () => fail(CONTEXT_LOST));
    listenToPointers(surface, canvas);
    listenToSphereKeys(surface, canvas);
    for (const [name, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["reset", "Home"]]) {
      root.querySelector(`.${name}`).onclick = () => canvas.moveCamera(CAMERA_KEYS[key]);
    }
    const fullScreen = root.querySelector(".full-screen");
    fullScreen.hidden = !document.fullscreenEnabled;
    fullScreen.onclick = () => (root.matches(":fullscreen") ? document.exitFullscreen() : root.requestFullscreen());
  }

  function showFrame(frame) {
    for (const [name, colour] of Object.entries(frame.colours)) root.style.setProperty(`--${name}`, colour);
    legend = frame.legend;
    // Only a complete frame can begin a canvas: the others leave out what was sent before.
    if (!canvas && frame.complete && !root.matches(".failed")) createCanvas();
    showState();
    if (canvas) canvas.show(frame);
    else send({ type: "drawn" });
  }

  async function receive({ gzippedLibrary, frame, flight }) {
    if (gzippedLibrary) loadVtk(gzippedLibrary);
    await window.tdesignVtk;
    if (frame && window.tdesignVtk) showFrame(frame);
    if (flight) canvas?.fly(flight.target, flight.zoom);
  }

  onMessage((message) => {
    received = received.then(() => receive(message)).catch((error) => {
      console.error(error);
      fail("The sphere could not be drawn. The browser's console has the details.");
    });
  });
  onState(showState);
  signal.addEventListener("abort", () => canvas?.dispose());
  start();
}
