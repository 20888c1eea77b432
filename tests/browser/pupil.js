// One more visitor, who speaks to the server as the page does but draws nothing. Thirty whole
// pages would keep one machine busy for minutes; the benchmark opens those.
async (query) => {
  const page = await (await fetch(location.pathname + query)).text();
  const token = page.match(/"token":\s*"([^"]+)"/)[1];
  const bridge = { id: [...page.matchAll(/data-root-id="([^"]+)"/g)].at(-1)[1] };
  const socket = new WebSocket(`ws://${location.host}${location.pathname}/ws`, ["bokeh", token]);
  const pupil = { socket, heard: "" };
  const map = (object) => ({ type: "map", entries: Object.entries(object) });
  const send = (msgtype, content) => {
    const header = { msgid: String(Math.random()), msgtype };
    for (const part of [header, {}, content]) socket.send(JSON.stringify(part));
  };
  const signal = (name, values) => {
    const msg_data = { type: "event", name, values: map(values) };
    send("PATCH-DOC", { events: [{ kind: "MessageSent", msg_type: "bokeh_event", msg_data }] });
  };
  pupil.act = (action) => signal("data_event", { model: bridge, data: map({ action }) });
  await new Promise((acknowledged) => (socket.onmessage = acknowledged));
  socket.onmessage = ({ data }) => (pupil.heard += data);
  signal("document_ready", {});
  pupil.act("hello");
  (window.pupils ??= []).push(pupil);
};
