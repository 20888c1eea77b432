// Makes a panel match new markup by changing only what differs, so that focus, an open menu and
// half-typed text all survive.

const beingEdited = new WeakSet();

function morph(element, markup) {
  const wanted = document.createElement("template");
  wanted.innerHTML = markup;
  morphChildren(element, wanted.content);
}

function morphChildren(parent, wanted) {
  const nodes = [...wanted.childNodes];
  nodes.forEach((node, index) => {
    const present = parent.childNodes[index];
    if (!present) parent.append(node);
    else if (present.nodeName !== node.nodeName) present.replaceWith(node);
    else if (node.nodeType === Node.ELEMENT_NODE) morphElement(present, node);
    else if (present.nodeValue !== node.nodeValue) present.nodeValue = node.nodeValue;
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild.remove();
}

function morphElement(present, wanted) {
  const { value, checked } = wanted;
  for (const name of present.getAttributeNames()) {
    // Whether a fold is open is the visitor's business.
    if (name !== "open" && !wanted.hasAttribute(name)) present.removeAttribute(name);
  }
  for (const attribute of wanted.attributes) {
    if (present.getAttribute(attribute.name) !== attribute.value) present.setAttribute(attribute.name, attribute.value);
  }
  morphChildren(present, wanted);
  if (!present.matches("input, select") || beingEdited.has(present)) return;
  if (present.type === "checkbox") present.checked = checked;
  else if (present.value !== value) present.value = value;
}
