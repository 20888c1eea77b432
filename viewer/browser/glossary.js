// Finds the glossary's terms in every text below one element, and explains them on hover or focus.
// Panels write plain text and replace it at will, so the marks are made here, after each change.

const CONTROLS = "button, select, input";
const UNMARKED = "style, script, dialog, button, select, textarea, svg, math, kbd, glossary-text, glossary-term, [popover], [aria-hidden], .announcement";
const HOVER_DELAY = { term: 120, control: 600 };
const MARKS = `
  glossary-term, [data-term] { cursor: help; pointer-events: auto; }
  glossary-term.first { text-decoration: underline dotted var(--term-line, color-mix(in srgb, currentColor 45%, transparent)) 1px; text-underline-offset: 0.2em; }
  [data-term]:focus-visible { outline: 2px solid var(--first); outline-offset: 1px; border-radius: 0.15em; }`;

class Terms {
  constructor({ terms, symbols }) {
    this.named = new Map(terms.map((term) => [term.name, term]));
    this.symbols = symbols;
    this.list = terms;
    const choices = terms.map(({ pattern }) => `(${pattern})`).join("|");
    this.pattern = new RegExp(`(?<![A-Za-z_'./])(?:${choices})(?![A-Za-z_]|\\.[a-z])`, "g");
  }

  *in(text) {
    for (const match of text.matchAll(this.pattern)) {
      const term = this.list[match.findIndex((group, place) => place && group !== undefined) - 1];
      yield { term, start: match.index, end: match.index + match[0].length };
    }
  }
}

// Of a term that a panel repeats, only the first outside its title is underlined and a tab stop.
function claim(element, name, root) {
  const isFirst = !element.closest("h1") && !root.querySelector(`.first[data-term="${name}"]`);
  element.dataset.term = name;
  element.classList.toggle("first", isFirst);
  return isFirst;
}

function markText(node, terms, root) {
  const found = [...terms.in(node.data)];
  if (!found.length) return;
  // One element in place of the one text, or a flex box would spread the pieces out.
  const whole = document.createElement("glossary-text");
  const isLabel = node.parentElement?.closest("label, .legend");
  node.replaceWith(whole);
  let done = 0;
  for (const { term, start, end } of found) {
    const mark = document.createElement("glossary-term");
    mark.textContent = node.data.slice(start, end);
    whole.append(node.data.slice(done, start), mark);
    // A label is explained when its control has the focus, and a legend is rewritten too often.
    if (claim(mark, term.name, root) && !isLabel) mark.tabIndex = 0;
    done = end;
  }
  whole.append(node.data.slice(done));
  if (done === node.data.length && whole.nextSibling?.nodeName === "SUB") whole.lastElementChild.append(whole.nextSibling);
}

function markFormula(math, terms, root) {
  for (const symbol of math.querySelectorAll("mi, mo")) {
    const name = terms.symbols[symbol.textContent];
    if (!name || symbol.closest("[data-term]")) continue;
    const hasScripts = symbol.matches(":is(msub, msup, msubsup, munder, munderover) > :first-child");
    const whole = hasScripts ? symbol.parentElement : symbol;
    if (claim(whole, name, root)) whole.setAttribute("tabindex", 0);
  }
}

function keepMarked(top, terms, signal) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(MARKS);
  const visit = (node, root) => {
    if (node.nodeType === Node.TEXT_NODE) return markText(node, terms, root);
    if (node.nodeType !== Node.ELEMENT_NODE) return;
    if (node.matches("math")) markFormula(node, terms, root);
    if (node.matches(UNMARKED)) return;
    if (node.shadowRoot) {
      root = node.shadowRoot;
      observer.observe(root, { childList: true, subtree: true });
      if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
    }
    const parent = node.shadowRoot ?? node;
    for (const child of [...parent.childNodes]) if (child.parentNode === parent) visit(child, root);
  };
  const observer = new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (node.parentNode && !node.parentElement?.closest(UNMARKED)) visit(node, node.getRootNode());
    }
    observer.takeRecords(); // Our own changes.
  });
  signal.addEventListener("abort", () => observer.disconnect());
  visit(top, top.getRootNode());
}

function wordsOf(control) {
  if (control.matches("button")) return [control.textContent];
  const label = control.labels?.[0]?.textContent ?? "";
  return control.matches("select") ? [label, control.selectedOptions[0]?.text ?? ""] : [label];
}

// Bokeh paints an axis's label on a canvas, so it is found by its place.
function axisAt(event, view) {
  if (!event.composedPath().some((node) => node.classList?.contains("bk-Canvas"))) return null;
  for (const axis of view.owner.all_views()) {
    const label = axis.model.axis_label;
    if (typeof label !== "string" || !axis.model.visible) continue;
    const [plot, { x, y, width, height }] = [axis.plot_view.el.getBoundingClientRect(), axis.bbox];
    const box = new DOMRect(plot.x + x, plot.y + y, width, height);
    const { clientX, clientY } = event;
    if (box.left <= clientX && clientX <= box.right && box.top <= clientY && clientY <= box.bottom) {
      return { key: axis, element: axis.plot_view.el, box: new DOMRect(clientX, clientY - 10, 0, 20), words: [label] };
    }
  }
  return null;
}

function subjectOf(element) {
  const mark = element.closest?.("[data-term]");
  const found = mark ?? element.closest?.(CONTROLS);
  if (!found) return null;
  const subject = { key: found, element: found, box: found.getBoundingClientRect() };
  return mark ? { ...subject, name: mark.dataset.term } : { ...subject, words: wordsOf(found) };
}

const withSubscripts = (text) =>
  text.split(/_(\w+)/).map((part, place) => (place % 2 ? Object.assign(document.createElement("sub"), { textContent: part }) : part));

function explain(tip, subject, terms) {
  const inWords = subject.words?.flatMap((text) => [...terms.in(text.trim())].map(({ term }) => term));
  const meant = [...new Set(inWords ?? [terms.named.get(subject.name)])];
  if (!meant.length || !subject.element.isConnected) return;
  const paragraph = ({ name, meaning }) => {
    const [line, bold] = [document.createElement("p"), document.createElement("b")];
    bold.append(...withSubscripts(`${name}: `));
    line.append(bold, ...withSubscripts(meaning));
    return line;
  };
  tip.replaceChildren(...meant.map(paragraph));
  subject.element.setAttribute("aria-description", tip.textContent);
  tip.showPopover();
  const [{ box }, { width, height }, gap] = [subject, tip.getBoundingClientRect(), 8];
  const left = Math.min(box.left + box.width / 2 - width / 2, document.documentElement.clientWidth - width - gap);
  tip.style.left = `${Math.max(gap, left)}px`;
  tip.style.top = `${box.top > height + 2 * gap ? box.top - height - gap : box.bottom + gap}px`;
}

function explainOnHover(top, view, tip, terms, signal) {
  let current, timer;
  const turnTo = (subject, delay = 0) => {
    if (subject?.key === current && delay) return;
    current = subject?.key;
    clearTimeout(timer);
    if (tip.matches(":popover-open")) tip.hidePopover();
    if (subject) timer = setTimeout(explain, delay, tip, subject, terms);
  };
  const on = (target, type, handler) => target.addEventListener(type, handler, { signal, capture: true });
  const under = (event) => subjectOf(event.composedPath()[0]);
  on(top, "pointermove", (event) => {
    if (event.buttons) return;
    const subject = under(event) ?? axisAt(event, view);
    turnTo(subject, HOVER_DELAY[subject?.name ? "term" : "control"]);
  });
  on(top, "pointerleave", (event) => event.target === top && event.pointerType === "mouse" && turnTo(null));
  on(top, "pointerdown", (event) => {
    const subject = under(event);
    turnTo(subject?.name ? subject : null);
    current = subject?.key; // A control that was just used is not explained until the pointer returns.
  });
  // Focus that moves within one shadow root is not announced outside it, but the key's release is.
  on(top, "keyup", (event) => event.key === "Tab" && turnTo(under(event)));
  on(window, "keydown", (event) => event.key !== "Shift" && turnTo(null));
  on(window, "scroll", () => turnTo(null));
}

function renderGlossary({ el, box, view, state, signal, whenReady }) {
  el.innerHTML = `<div popover="manual" role="tooltip"></div>`;
  const terms = new Terms(state());
  explainOnHover(box, view, el.firstElementChild, terms, signal);
  whenReady(() => keepMarked(box, terms, signal));
}
