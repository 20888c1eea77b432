// Finding and making elements. Every Panel object has a shadow root, which selectors do not enter.

function* elementsIn(element) {
  for (const child of (element.shadowRoot ?? element).children) {
    yield child;
    yield* elementsIn(child);
  }
}

function findIn(root, selector) {
  for (const each of elementsIn(root)) if (each.matches(selector)) return each;
}

// Strings among the children become text, never markup.
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
