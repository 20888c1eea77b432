// Files in and out. An upload goes piece by piece, each when the server asks for it.

function renderOpener({ el, state, send, onMessage, signal, view, whenReady }) {
  const input = Object.assign(element("input", ""), { type: "file", hidden: true });
  const button = element("button", "", "Open a file");
  const veil = element("p", "drop", `Drop a point file to verify it (up to ${state().megabytes} MB)`);
  veil.hidden = true;
  el.append(button, input, veil);
  let file;
  async function sendPiece(offset) {
    const { name, size } = file;
    try {
      const piece = await file.slice(offset, offset + state().pieceBytes).arrayBuffer();
      send({ name, size, offset, piece });
    } catch {
      send({ unreadable: name });
    }
  }
  const open = (chosen) => chosen && ((file = chosen), sendPiece(0));
  onMessage(({ name, offset }) => name === file?.name && sendPiece(offset));
  button.onclick = () => input.click();
  input.onchange = () => {
    open(input.files[0]);
    input.value = "";
  };
  const onDrag = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    veil.hidden = event.type === "drop";
    if (event.type === "drop") open(event.dataTransfer.files[0]);
  };
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  whenReady(() => {
    let around = view;
    while (around.parent && !around.el.matches(".dashboard")) around = around.parent;
    for (const type of ["dragover", "drop"]) around.el.addEventListener(type, onDrag, { signal });
  });
}

function renderSaver({ onMessage }) {
  onMessage(({ name, content }) => saveFile(name, content));
}
