// The button "Show to the class", and the QR code with which it fills the screen.

function renderClassLink({ el, state, onState, send }) {
  const [button, close] = [element("button", "", "Show to the class"), element("button", "", "Close")];
  const [title, link, warning] = [element("h2", ""), element("p", "link"), element("p", "warning")];
  const code = Object.assign(element("img", ""), { alt: "The QR code of the link" });
  const advice = element("p", "", "Scan this with your phone's camera, on the same network as this computer.");
  const dialog = element("dialog", "class-link", code, element("div", "", title, advice, warning, link, close));
  dialog.ariaLabel = "The link for the class";
  button.onclick = () => send({ isOpen: true });
  close.onclick = () => dialog.close();
  dialog.onclose = () => send({ isOpen: false });
  // Space and the arrows must not play a run that nobody can see. The remote still turns the pages.
  dialog.onkeydown = (event) => event.key.startsWith("Page") || event.stopPropagation();
  el.append(button, dialog);
  onState(() => {
    if (!state().code) return;
    [title.textContent, link.textContent, warning.textContent] = [state().title, state().link, state().warning];
    code.src = state().code;
    if (!dialog.open) dialog.showModal();
  });
}
