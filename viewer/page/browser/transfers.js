// Files go up and come down in pieces, each sent when the last has arrived.

class Transfers {
  constructor(send, chunkBytes) {
    Object.assign(this, { send, chunkBytes, pieces: [], unanswered: 0 });
  }

  upload(file) {
    scrollTo(0, 0);
    this.outgoing = { file, sent: 0 };
    this.ask("upload", { name: file.name, size: file.size });
  }

  ask(action, value) {
    this.unanswered += 1;
    this.send(action, value);
  }

  // The server answers every piece. An answer about an earlier file must not move this one on.
  async answered(wantsMore) {
    const outgoing = this.outgoing;
    this.unanswered -= 1;
    if (this.unanswered > 0 || !wantsMore) return;
    const piece = outgoing.file.slice(outgoing.sent, (outgoing.sent += this.chunkBytes));
    const bytes = await piece.arrayBuffer().catch(() => null);
    if (outgoing !== this.outgoing) return;
    if (bytes?.byteLength) this.ask("chunk", bytes);
    else this.send("unreadable");
  }

  download({ bytes, name }) {
    this.pieces.push(bytes);
    this.send("received");
    if (!name) return;
    const href = URL.createObjectURL(new Blob(this.pieces.splice(0)));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

function listenForFiles(transfers) {
  const [picker, veil] = [document.querySelector(".open input"), document.querySelector(".drop")];
  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  picker.addEventListener("change", () => {
    if (picker.files.length) transfers.upload(picker.files[0]);
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    veil.hidden = false;
  });
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    if (event.dataTransfer.files.length) transfers.upload(event.dataTransfer.files[0]);
  });
}
