// The keys of the dashboard and of a recording, as the commands of `state/commands.py`.

const PLAYBACK_KEYS = { " ": "play", ArrowRight: "step", ArrowLeft: "back" };
const REMOTE_KEYS = { PageDown: "next", PageUp: "previous" };
const OUTCOME_MS = 900;

// A control keeps a key only if it has a use for it and Tab has just reached it. So after a click
// or Enter on an example, a number typed into a field, or a turn of the lesson's page, Space plays.
function listenToCommandKeys(scope, { box, signal, state, onState }, perform) {
  let [isTabbed, isTyping] = [false, false];
  let [wasOver, timer] = [state().isOver];
  const holdOutcome = (isHeld) => box.toggleAttribute("data-holds-outcome", isHeld);
  onState(() => {
    if (state().isOver === wasOver) return;
    clearTimeout(timer);
    holdOutcome((wasOver = state().isOver));
    timer = setTimeout(holdOutcome, OUTCOME_MS, false);
  });
  const on = (type, listener, capture = false) => scope.addEventListener(type, listener, { signal, capture });
  on("pointerdown", () => (isTabbed = false), true);
  on("input", (event) => (isTyping = event.composedPath()[0].matches("input[type=text]")));
  on("focusout", () => (isTyping = false));
  const onKey = (event) => {
    const [control, { key }] = [event.composedPath()[0], event];
    if (key === "Tab" || key === "Enter") [isTabbed, isTyping] = [key === "Tab", false];
    if (event.defaultPrevented || event.altKey) return;
    let command;
    if (event.ctrlKey || event.metaKey) {
      // Caps Lock changes the letter's case, so only Shift tells Redo from Undo.
      command = !isTyping && { z: event.shiftKey ? "redo" : "undo", y: event.ctrlKey && "redo" }[key.toLowerCase()];
    } else if (key in REMOTE_KEYS) {
      command = state().hearsRemote && REMOTE_KEYS[key];
      if (command) isTabbed = false;
      // A press that was meant to hurry a run must not skip its outcome if the run has just ended.
      if (command === "next" && state().canHurry) command = "hurry";
      else if (command === "next" && box.hasAttribute("data-holds-outcome")) return event.preventDefault();
    } else if (control.matches("input[type=text]")) {
      command = key === " " && "play";
      if (command) control.dispatchEvent(new Event("change"));
    } else {
      const keeps = isTabbed && control.matches(key === " " ? "button, input, select" : "select, input[type=range]");
      command = !keeps && PLAYBACK_KEYS[key];
    }
    if (!command) return;
    event.preventDefault();
    if (!event.repeat || key.startsWith("Arrow")) perform(command);
  };
  on("keydown", onKey);
  // After a click on the sphere the arrows still step. They rotate it only if Tab led there.
  const beforeSphere = (event) => {
    if (isTabbed || event.shiftKey || !(event.key in PLAYBACK_KEYS)) return;
    if (!event.composedPath()[0].matches(".surface")) return;
    event.stopPropagation();
    onKey(event);
  };
  on("keydown", beforeSphere, true);
}

// A control with the class "reveals-sphere" scrolls that panel into view, and so on.
function revealPanels(box, signal) {
  const reveal = (event) => {
    const isMenu = event.composedPath()[0].matches("select");
    const names = event.composedPath().flatMap((each) => [...(each.classList ?? [])]);
    const panel = names.find((name) => name.startsWith("reveals-"))?.slice("reveals-".length);
    if (panel && isMenu === (event.type === "input")) revealPanel(box, panel);
  };
  for (const type of ["click", "input"]) box.addEventListener(type, reveal, { signal });
  // A link to a step of the lesson opens on a phone as that step's button would.
  box.addEventListener("tdesign-drawn", () => dockedLesson(box) && revealPanel(box, "lesson"), { signal, once: true });
}

// On a phone the lesson stays at the foot of the screen, and the sphere and its panel fit above.
function dockedLesson(box) {
  const lesson = findIn(box, ".lesson-panel");
  return lesson?.offsetHeight && getComputedStyle(lesson).position === "sticky" ? lesson : null;
}

// The panel may not be there until the server has answered. A smooth scroll would be cut short by
// the redrawing of a run.
function revealPanel(box, name, tries = 20) {
  const panel = findIn(box, `.${name}-panel`);
  const lesson = dockedLesson(box);
  // The problem's controls are revealed by leaving the lesson, so they wait until it has gone.
  if (lesson && name !== "problem") {
    findIn(box, ".sphere-panel").scrollIntoView({ block: "start" });
    const words = findIn(lesson, ".text");
    words.scrollTop = name === "lesson" ? 0 : words.scrollHeight;
  } else if (!lesson && panel?.offsetHeight) panel.scrollIntoView({ block: "nearest" });
  else if (tries) setTimeout(revealPanel, 100, box, name, tries - 1);
}

// A screen reader announces only changes to an element that was there before them.
function announceVerdicts({ el, state, onState }) {
  const region = element("p", "announcement");
  region.role = "status";
  el.append(region);
  onState(() => region.textContent === state().announcement || (region.textContent = state().announcement));
}
