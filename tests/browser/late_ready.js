// A browser whose `document_ready` comes late, after its other messages.
{
  const DELAY_MS = 2500;
  const send = WebSocket.prototype.send;
  const parts = [];
  WebSocket.prototype.send = function (part) {
    if (parts.push(part) < 3) return;
    const message = parts.splice(0);
    const write = () => message.forEach((each) => send.call(this, each));
    if (part.includes("document_ready")) setTimeout(write, DELAY_MS);
    else write();
  };
}
