// Connects one of this folder's render functions to its `Script` in Python.
// The functions see only the small object below, so a recording can run them without Panel.

function render({ model, view, el }) {
  // Bokeh may render a view again, and nothing must be heard twice.
  view.listeners?.abort();
  const { signal } = (view.listeners = new AbortController());
  model.on("remove", () => view.listeners.abort());
  const listeners = [];
  const script = {
    el,
    view,
    signal,
    box: view.parent.el,
    whenReady: (then) => view.root.ready.then(() => signal.aborted || then()),
    state: () => model.state,
    onState: (listener) => model.on("state", listener),
    onMessage: (listener) => listeners.push(listener),
    send: (message) => model.send_msg(message),
  };
  let isRunning = Boolean(window.hasTdesignScripts);
  model.on("msg:custom", (message) => {
    if (signal.aborted) return;
    if (!message.source) return listeners.forEach((listener) => listener(message));
    if (!isRunning) new Function(`${message.source}\nreturn ${model.entry};`)()(script);
    isRunning = true;
  });
  if (isRunning) window[model.entry](script);
  else model.send_msg("source");
}

// Panel looks for the first in a bundle, and for the second in a module that it was sent as text.
export default { Script: { render }, render };
