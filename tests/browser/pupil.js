// One more visitor, who speaks to the server as the page does but draws nothing. Thirty whole
// pages would keep one machine busy for minutes; the benchmark opens those.
async function join({ query, token, isSlow }) {
  token ??= (await (await fetch(location.pathname + query)).text()).match(/"token":\s*"([^"]+)"/)[1];
  const socket = new WebSocket(`ws://${location.host}${location.pathname}/ws`, ["bokeh", token]);
  const pupil = { socket, heard: "" };
  const hear = (text) =>
    new Promise((heard, failed) => {
      socket.onmessage = ({ data }) => data.includes?.(text) && heard(data);
      setTimeout(() => failed(new Error(`The server never sent ${text}`)), 60_000);
    });
  const send = (msgtype, content) => {
    const header = { msgid: String(Math.random()), msgtype };
    for (const part of [header, {}, content]) socket.send(JSON.stringify(part));
  };
  const signal = (name, values) => {
    const msg_data = { type: "event", name, values: { type: "map", entries: Object.entries(values) } };
    send("PATCH-DOC", { events: [{ kind: "MessageSent", msg_type: "bokeh_event", msg_data }] });
  };
  await hear("ACK");
  send("PULL-DOC-REQ", {});
  let document = await hear('"roots"');
  if (isSlow) await join({ query }); // Another comes while this one is still drawing.
  signal("document_ready", {});
  // The page is built a moment after its HTML is sent, so a quick visitor gets it in a patch.
  if (!document.includes('"label":"Play"')) document = await hear('"label":"Play"');
  JSON.parse(document, (_, value) => {
    if (value?.attributes?.label === "Play") pupil.play = () => signal("button_click", { model: { id: value.id } });
    return value;
  });
  socket.onmessage = ({ data }) => (pupil.heard += data);
  (window.pupils ??= []).push(pupil);
  return document;
}
