// Shows a recording that components/recording/ has made. It computes nothing: it rebuilds the
// elements that Panel would have made, and fills them from the moment on show.

const STORED_TYPES = { uint8: Uint8Array, int16: Int16Array, uint32: Uint32Array, float32: Float32Array, float64: Float64Array };

function bytesOf(id) {
  const text = document.getElementById(id).textContent;
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const [letters, bytes] = [atob(text), new Uint8Array(Math.ceil((text.length * 3) / 4))];
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes.subarray(0, letters.length);
}

// The reverse of arrays.py. An array is unpacked when it is first needed.
async function readRecording() {
  const bytes = new Uint8Array(await (await gunzipped(bytesOf("recording"))).arrayBuffer());
  let end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const recording = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  const starts = recording.arrays.map(([type, length]) => (end += length * STORED_TYPES[type].BYTES_PER_ELEMENT) - length * STORED_TYPES[type].BYTES_PER_ELEMENT);
  const unpacked = [];
  recording.array = (number) => {
    if (unpacked[number]) return unpacked[number];
    const [type, length, base] = recording.arrays[number];
    const [array, size] = [new STORED_TYPES[type](length), STORED_TYPES[type].BYTES_PER_ELEMENT];
    const raw = new Uint8Array(array.buffer);
    for (let plane = 0, from = starts[number]; plane < size; plane++) {
      for (let at = 0; at < length; at++) raw[at * size + plane] = bytes[from++];
    }
    if (base !== null) recording.array(base).forEach((value, at) => (array[at] += value));
    return (unpacked[number] = array);
  };
  return recording;
}

class Player {
  constructor(recording, main) {
    Object.assign(this, { recording, values: recording.values, parts: new Map(), sheets: new Map(), speed: "auto" });
    this.top = this.host("tdesign", recording.themeSheets);
    main.replaceChildren(this.top);
    addEventListener("hashchange", () => this.followAddress());
    this.followAddress();
  }

  get moment() {
    return this.moments[this.at];
  }

  followAddress() {
    const query = new URLSearchParams(location.hash.slice(1) || location.search);
    // A link may spell out the case or the function that its step opens with, which keys leave out.
    const keyOf = (names) => names.filter((name) => query.has(name)).map((name) => `${name}=${query.get(name)}`).join("&");
    const keys = [["example", "function"], ["example"], ["function"], []].map((names) => keyOf(["lesson", ...names]));
    this.chosenTheme = ["light", "dark"].find((name) => name === query.get("theme"));
    this.isProjected = query.get("projector") === "true";
    this.open(keys.find((key) => key in this.recording.runs) ?? Object.keys(this.recording.runs)[0]);
    this.draw();
  }

  writeAddress() {
    const parts = [this.key, this.chosenTheme && `theme=${this.chosenTheme}`, this.isProjected && "projector=true"];
    const hash = `#${parts.filter(Boolean).join("&")}`;
    if (hash !== (location.hash || "#")) history.pushState(null, "", hash);
  }

  // Another function of the same problem keeps the place in the run.
  open(key) {
    const problem = (each) => each?.replace(/&function=.*/, "");
    if (key === this.key || problem(key) !== problem(this.key)) Object.assign(this, { at: 0, furthest: 0, isPlaying: false });
    Object.assign(this, { key, moments: this.recording.runs[key].moments });
  }

  perform(command) {
    const last = this.moments.length - 1;
    if (command === "next" || command === "previous") {
      command = this.isPlaying && command === "next" ? "hurry" : (this.values[this.moment.remote][command] ?? "");
    }
    if (command === "save") return this.save();
    if (command.startsWith("go:")) this.open(command.slice(3));
    else if (command === "theme") this.chosenTheme = this.theme === "dark" ? "light" : "dark";
    else if (command === "projector") this.isProjected = !this.isProjected;
    else if (command === "hurry") this.scrub(last);
    else if (command === "reset") Object.assign(this, { at: 0, furthest: 0, isPlaying: false });
    else if (command === "step" || command === "back") this.scrub(this.at + (command === "step" ? 1 : -1));
    else if (command === "play") {
      this.isPlaying = !this.isPlaying && last > 0;
      if (this.isPlaying && this.at === last) this.at = this.furthest = 0;
      this.playOn(0);
    }
    this.writeAddress();
    this.draw();
  }

  scrub(at) {
    Object.assign(this, { at: clamp(at, 0, this.moments.length - 1), isPlaying: false });
  }

  get pause() {
    return Math.max(0.04, { auto: this.moment.pause, full: 0 }[this.speed] ?? 1 / this.speed);
  }

  playOn(seconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (!this.isPlaying) return;
      this.isPlaying = ++this.at < this.moments.length - 1;
      this.draw();
      this.playOn(this.pause);
    }, 1000 * seconds);
  }

  save() {
    const { name, points, weights } = this.recording.download;
    const [xyz, w] = [this.recording.array(points), weights === null ? null : this.recording.array(weights)];
    const row = (k) => [...xyz.subarray(3 * k, 3 * k + 3), ...(w ? [w[k]] : [])].join(" ");
    saveFile(name, Array.from({ length: xyz.length / 3 }, (_, k) => `${row(k)}\n`).join(""));
  }

  get theme() {
    return this.chosenTheme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  }

  nodesOf(moment) {
    const projected = this.isProjected ? this.recording.runs[this.key].projected : [];
    return new Map([...moment.nodes, ...projected].map((number) => [this.values[number].id, this.values[number]]));
  }

  draw() {
    this.furthest = Math.max(this.furthest, this.at);
    document.documentElement.style.colorScheme = this.theme;
    [this.nodes, this.furthestNodes] = [this.nodesOf(this.moment), this.nodesOf(this.moments[this.furthest])];
    const root = this.update(this.recording.root);
    if (!root.isConnected) this.top.shadowRoot.append(root);
    for (const part of this.parts.values()) {
      part.start?.();
      part.start = null;
    }
    root.dataset.moment = this.moment.index;
    this.showScene?.();
  }

  host(className, texts) {
    const host = element("div", className);
    host.attachShadow({ mode: "open" }).adoptedStyleSheets = [this.recording.baseSheet, ...texts].map((text) => {
      if (!this.sheets.has(text)) this.sheets.set(text, new CSSStyleSheet()).get(text).replaceSync(text);
      return this.sheets.get(text);
    });
    return host;
  }

  // Makes or updates the element of one Panel object, and returns it.
  update(id) {
    const node = this.nodes.get(id);
    if (!this.parts.has(id)) this.parts.set(id, { host: this.host("", node.sheets.map((number) => this.values[number])) });
    const part = this.parts.get(id);
    const own = { button: "solid", charts: "box", box: "box", script: "script" }[node.kind];
    part.host.className = [own ?? "", ...node.classes].join(" ");
    for (const [name, value] of Object.entries(node.styles)) part.host.style.setProperty(name, value);
    this[node.kind === "speed" ? "speedMenu" : node.kind](part, node, part.host.shadowRoot);
    return part.host;
  }

  // Elements that stay are not moved, since that would take the focus from them.
  box(part, node, shadow) {
    const wanted = node.children.map((id) => this.update(id));
    for (const child of [...shadow.children]) if (!wanted.includes(child)) child.remove();
    wanted.forEach((child, at) => shadow.children[at] === child || shadow.insertBefore(child, shadow.children[at] ?? null));
  }

  html(part, node, shadow) {
    const isReadout = node.classes.includes("readout");
    const html = isReadout && this.isPlaying ? node.html.replace(/<b class="phase.*?<\/b>/, '<b class="phase running">Running</b>') : node.html;
    if (html !== part.html) shadow.replaceChildren(Object.assign(element("div", ""), { innerHTML: (part.html = html) }));
  }

  button(part, node, shadow) {
    if (!part.button) shadow.append(element("div", "bk-btn-group", (part.button = element("button", ""))));
    const [isIcon, pauses] = [node.classes.includes("icon"), node.command === "play" && this.isPlaying];
    if (pauses && isIcon) for (const entry of Object.entries(this.recording.pauseIcon)) part.host.style.setProperty(...entry);
    const hasNoRun = this.moments.length === 1 && ["play", "step", "back", "reset"].includes(node.command);
    Object.assign(part.button, {
      className: `bk-btn ${node.isPrimary ? "bk-btn-primary" : ""}`,
      textContent: pauses ? (isIcon ? "Pause" : "Pause the run") : node.label,
      disabled: node.isDisabled || hasNoRun,
      onclick: () => this.perform(node.command),
    });
  }

  timeline(part, node, shadow) {
    if (!part.input) shadow.append((part.input = Object.assign(element("input", ""), { type: "range", ariaLabel: "Timeline" })));
    Object.assign(part.input, { disabled: this.moments.length === 1, max: this.moments.length - 1, value: this.at, ariaValueText: `Iteration ${this.moment.index}` });
    part.input.oninput = () => (this.scrub(+part.input.value), this.draw());
  }

  speedMenu(part, node, shadow) {
    if (!part.menu) {
      part.menu = element("select", "bk-input", ...node.options.map(([label, value]) => new Option(label, value)));
      Object.assign(part.menu, { ariaLabel: node.label, onchange: () => (this.speed = part.menu.value) });
      shadow.append(element("div", "bk-input-group", part.menu));
    }
    part.menu.disabled = this.moments.length === 1;
  }

  // After a step back the curves stay as long as they were, and a cursor marks the moment on show.
  charts(part, node, shadow) {
    const numbers = ([number, length]) => this.recording.array(number).subarray(0, length);
    const charts = node.charts.map((chart, k) => {
      const here = chart.series.filter(({ isCursor }) => isCursor);
      const longer = here.length && this.furthestNodes.get(node.id)?.charts[k];
      const drawn = longer ? [...longer.series.filter(({ isCursor }) => !isCursor), ...here] : chart.series;
      const cursor = longer && this.at < this.furthest ? Math.max(...here.map(({ x }) => numbers(x)[0])) : null;
      return { ...chart, cursor, series: drawn.map((each) => ({ ...each, x: numbers(each.x), y: numbers(each.y) })) };
    });
    while (shadow.children.length < charts.length) shadow.append(Object.assign(element("div", ""), { style: "position: relative" }));
    const xs = charts.flatMap(({ series }) => series.flatMap(({ x }) => [...x]));
    part.paint = () => charts.forEach((chart, k) => drawChart(shadow.children[k], chart, xs, this.isProjected ? 18 : 12));
    if (!part.resizing) (part.resizing = new ResizeObserver(() => part.paint())).observe(part.host);
    if (part.host.clientHeight) part.paint();
  }

  // Runs one of the live page's scripts, with the object that loader.js would have given it.
  script(part, node, shadow) {
    const state = this.values[node.state];
    const isNew = state !== part.state;
    part.state = state;
    if (part.listeners) return isNew && part.listeners.forEach((listener) => listener());
    const el = shadow.appendChild(element("div", ""));
    part.listeners = [];
    const script = {
      el,
      signal: new AbortController().signal,
      get box() {
        return part.host.getRootNode().host;
      },
      whenReady: (then) => then(),
      state: () => part.state,
      onState: (listener) => part.listeners.push(listener),
      onMessage: (listener) => (part.deliver = listener),
      send: (message) => this.hear(message, part),
    };
    part.start = () => (node.entry === "renderEvents" ? this.listen(script) : window[node.entry](script));
  }

  listen(script) {
    listenToCommandKeys(window, script, (command) => this.perform(command));
    revealPanels(script.box, script.signal);
    announceVerdicts(script);
  }

  hear(message, sphere) {
    if (message.type === "hello") {
      let shown;
      this.showScene = () => {
        const scene = this.values[this.moment.scenes[this.theme]];
        const pause = Math.min(0.55, this.isPlaying ? this.pause : 0.55);
        if (scene !== shown) sphere.deliver({ frame: this.frameOf((shown = scene), this.moment.glides && pause > 0.1 ? pause : 0) });
      };
      queueMicrotask(this.showScene);
    } else if (message.type === "pick") {
      const place = message.position?.map((each) => each.toFixed(4).replace("-", "−")).join(", ");
      sphere.state = { ...sphere.state, remarks: place ? [[`Point ${message.index + 1}`, `(${place})`]] : [] };
      sphere.listeners.forEach((listener) => listener());
    }
  }

  // The message that scene/messages.py would have sent.
  frameOf(scene, glide) {
    const unit = this.recording.shortRange / 32767;
    const arrays = Object.entries(scene.arrays).map(([key, number]) => {
      const array = this.recording.array(number);
      return [key, new Uint8Array((array instanceof Int16Array ? new Float32Array(array).map((each) => each * unit) : array).buffer)];
    });
    const bytes = new Uint8Array(arrays.reduce((sum, [, each]) => sum + each.length, 0));
    arrays.reduce((at, [, each]) => (bytes.set(each, at), at + each.length), 0);
    return { ...scene, glide, bytes: bytes.buffer, arrays: arrays.map(([key, each]) => [key, each.length]) };
  }
}

async function startPlayer() {
  loadVtk(bytesOf("vtk-library"));
  window.player = new Player(await readRecording(), document.querySelector("main"));
}
