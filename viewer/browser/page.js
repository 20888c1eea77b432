// What Panel's widgets do not hear: keys, the theme, the address, and how far the browser has come.

const IDLE_MS = 2500;

// Light text around the dashboard means a dark page, whoever themed it.
function surroundingTheme(box) {
  const themed = box.getRootNode().host;
  const around = themed.parentElement ?? themed.getRootNode().host;
  const [red, green, blue] = getComputedStyle(around).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384 ? "dark" : "light";
}

function renderEvents(script) {
  const { el, box, view, signal, send, state } = script;
  const lost = element("p", "lost", "The connection to the server was lost. Reload the page to start again.");
  Object.assign(lost, { role: "alert", hidden: true });
  view.model.document.on_event("connection_lost", () => (lost.hidden = false));
  // A dashboard inside another page hears keys only while it has the focus, which a click on its
  // background gives to this element. On the box itself, a tabindex would hide all of it from Tab.
  const sink = state().isPage ? null : Object.assign(element("span", "sink"), { tabIndex: -1 });
  el.append(lost, sink ?? "");
  box.addEventListener("click", () => box.matches(":focus-within") || sink?.focus({ preventScroll: true }), { signal });
  box.dataset.lmSuppressShortcuts = true; // Or JupyterLab would take the keys for itself.
  listenToCommandKeys(state().isPage ? window : box, script, (command) => send({ command }));
  revealPanels(box, signal);
  announceVerdicts(script);
  keepFocus(box, signal, sink);
  layOutOnceAFrame(view.parent);
  box.addEventListener("tdesign-unfolded", () => nameControls(box), { signal });
  if (state().isPage) {
    // The server has let go of a page that was left, so coming back to it starts afresh.
    addEventListener("pagehide", () => send({ left: true }), { signal });
    addEventListener("pageshow", (event) => event.persisted && location.reload(), { signal });
    script.onState(() => (document.documentElement.style.colorScheme = state().theme ?? "light dark"));
  }
  script.whenReady(() => {
    nameControls(box);
    send({ surroundingTheme: surroundingTheme(box) });
    box.dataset.connected = true;
  });
}

function renderAddress({ state, onState, send, signal }) {
  onState(() => state().search === location.search || history.pushState(null, "", location.pathname + state().search));
  addEventListener("popstate", () => send({ search: location.search }), { signal });
}

// Answers each snapshot once it has been painted. A hidden tab paints nothing, and answers at once.
function renderPace({ state, onState, send, whenReady }) {
  const answer = () => send({ drawn: state().serial });
  onState(() => (document.hidden ? answer() : requestAnimationFrame(() => setTimeout(answer))));
  whenReady(answer);
}

// Reports the plots that have been scrolled into view, but lets the sphere be drawn first.
function renderInView({ box, send, signal, whenReady }) {
  const observer = new IntersectionObserver(
    (entries) => {
      const seen = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
      seen.forEach((card) => observer.unobserve(card));
      if (seen.length) send({ seen: seen.flatMap((card) => [...card.classList]) });
    },
    { threshold: 0.02 },
  );
  const sphereIsDrawn = new Promise((done) => {
    box.addEventListener("tdesign-drawn", done, { signal });
    setTimeout(done, 3000); // It may be unable to draw.
  });
  whenReady(() => sphereIsDrawn.then(() => box.shadowRoot.querySelectorAll(".plot").forEach((card) => observer.observe(card))));
  signal.addEventListener("abort", () => observer.disconnect());

  // On a desk the other plots follow once the page is idle, so that a screenshot or a print of the
  // whole page has them. A class's phones and the lesson do not spend the server's time on that.
  let timer;
  const catchUp = () => {
    const isSparing = matchMedia("(pointer: coarse), (max-width: 756px)").matches || box.matches(".in-lesson, .projector");
    if (!(isSparing || document.hidden || signal.aborted)) send({ seen: [], isIdle: true });
  };
  const waitAgain = () => {
    clearTimeout(timer);
    timer = setTimeout(catchUp, IDLE_MS);
  };
  box.addEventListener("tdesign-drawn", waitAgain, { signal });
}
