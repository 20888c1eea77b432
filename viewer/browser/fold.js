// The button of a group that folds away, or of a menu that pops up.

function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(key, value);
    return localStorage.getItem(key) === "true";
  } catch {
    return false; // The browser allows no storage.
  }
}

function renderFold({ el, box, state, onState, send, signal, whenReady }) {
  const { title, isMenu } = state();
  const [key, note] = [`tdesign: ${title}`, element("small", "")];
  const button = element("button", isMenu ? "" : "fold", title, note);
  note.ariaHidden = true;
  const ask = (isOpen) => {
    if (!isMenu) remembered(key, isOpen);
    send({ isOpen });
  };
  const show = () => {
    button.ariaExpanded = state().isOpen;
    note.textContent = state().note;
  };
  button.onclick = () => ask(!state().isOpen);
  el.append(button);
  show();
  onState(show);
  const unfolded = () => box.dispatchEvent(new Event("tdesign-unfolded", { bubbles: true, composed: true }));
  new MutationObserver(unfolded).observe(box.shadowRoot, { childList: true });
  if (!isMenu) return whenReady(() => remembered(key) && !state().isOpen && ask(true));
  addEventListener("pointerdown", (event) => state().isOpen && !event.composedPath().includes(box) && ask(false), { signal });
  const onKey = (event) => {
    if (event.key !== "Escape" || !state().isOpen) return;
    ask(false);
    button.focus({ preventScroll: true });
  };
  addEventListener("keydown", onKey, { signal });
}
