// What is written over the sphere. All of it is set as text, never as markup.

function colourBar({ title, colours, labels, detail }) {
  const ramp = element("div", "ramp");
  ramp.style.background = `linear-gradient(to right, ${colours.join(", ")})`;
  const ends = element("div", "labels", ...labels.map((label) => element("span", "", label)));
  return element("div", "colour-bar", title, ramp, ends, element("div", "detail", detail));
}

function keyEntry({ symbol, colour, text }) {
  const mark = element("i", "", symbol);
  mark.style.color = colour;
  return element("li", "", mark, text);
}

function writeLegend(root, { captions, remarks, canDrag }, legend) {
  // What has not changed stays, since a term in it may have the focus.
  const fill = (selector, children) => {
    const [part, html] = [root.querySelector(selector), children.map((each) => each.outerHTML).join("")];
    if (html !== part.written) part.replaceChildren(...children);
    part.written = html;
  };
  const pair = (tag, [bold, text]) => element(tag, "", element("b", "", bold), " ", text);
  const notes = legend.notes.map((note) => ["", note]);
  fill(".captions", captions.map((caption) => pair("div", caption)));
  const heads = root.querySelector(".captions");
  // The spheres begin below their captions, however many lines those take.
  heads.resizing ??= new ResizeObserver(() => root.style.setProperty("--captions-height", `${heads.offsetHeight}px`));
  heads.resizing.observe(heads);
  fill(".remarks", [...remarks, ...notes].map((remark) => pair("p", remark)));
  fill(".bars", legend.scales.map(colourBar));
  const hint = canDrag ? [{ symbol: "●", colour: "var(--first)", text: "drag a point" }] : [];
  fill(".key", [...legend.key, ...hint].map(keyEntry));
}
