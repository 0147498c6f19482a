/** Builds elements, and brings a page up to date in place. Text is only ever text. */

const HANDLERS = [
  "onclick",
  "onchange",
  "oninput",
  "onsubmit",
  "ondragover",
  "ondragleave",
  "ondrop",
];

/**
 * @param {Node} parent
 * @param {Child} child
 */
function appendChild(parent, child) {
  if (Array.isArray(child)) child.forEach((one) => appendChild(parent, one));
  else if (child instanceof Node) parent.appendChild(child);
  else if (child || child === 0) parent.appendChild(document.createTextNode(String(child)));
}

/**
 * @param {string} name a tag and its classes, as "span.badge.stop"
 * @param {Record<string, unknown>} attributes handlers such as `onclick` too; false leaves one out
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function h(name, attributes, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (HANDLERS.includes(key)) Object.assign(element, { [key]: value });
    else if (key === "style") element.style.cssText = String(value);
    else if (value || value === 0 || value === "")
      element.setAttribute(key, value === true ? "" : String(value));
  }
  appendChild(element, children);
  return element;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function patchAttributes(old, fresh) {
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name) && name !== "tabindex") old.removeAttribute(name);
  for (const name of fresh.getAttributeNames()) {
    const value = fresh.getAttribute(name) || "";
    if (old.getAttribute(name) === value) continue;
    // The page's policy allows styles to be set only through the object.
    if (name === "style") /** @type {HTMLElement} */ (old).style.cssText = value;
    else old.setAttribute(name, value);
    // What the user typed stays, unless the page itself now says otherwise.
    if (name === "value" && old instanceof HTMLInputElement && old !== document.activeElement)
      old.value = value;
    if (name === "selected" && old instanceof HTMLOptionElement) old.selected = true;
  }
  for (const name of [...HANDLERS, "draw", "stamp"])
    Reflect.set(old, name, Reflect.get(fresh, name));
}

/** @param {Node} node */
function identity(node) {
  return node.nodeName + (node instanceof HTMLElement ? ` ${node.dataset.key || ""}` : "");
}

/**
 * Makes the children those given. Elements that are still there are kept, with their focus and
 * whatever is typed in them; `data-key` tells rows apart when their order changes.
 * @param {Element} parent
 * @param {Child} content
 */
export function patch(parent, content) {
  const wanted = document.createDocumentFragment();
  appendChild(wanted, content);
  const focused = document.activeElement;
  /** @type {Map<string, Node[]>} */
  const spare = new Map();
  for (const node of parent.childNodes)
    spare.set(identity(node), [...(spare.get(identity(node)) || []), node]);
  const pairs = [...wanted.childNodes].map((fresh) => [
    (spare.get(identity(fresh)) || []).shift(),
    fresh,
  ]);
  for (const nodes of spare.values()) nodes.forEach((node) => parent.removeChild(node));
  let next = parent.firstChild;
  for (const [old, fresh] of /** @type {[Node | undefined, Node][]} */ (pairs)) {
    if (old instanceof Element && fresh instanceof Element) {
      patchAttributes(old, fresh);
      if (!old.classList.contains("canvas")) patch(old, [...fresh.childNodes]);
    } else if (old && old.nodeValue !== fresh.nodeValue) {
      old.nodeValue = fresh.nodeValue;
    }
    if (old && old === next) next = next.nextSibling;
    else parent.insertBefore(old || fresh, next);
  }
  if (focused instanceof HTMLElement && focused.isConnected && focused !== document.activeElement)
    focused.focus();
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} name
 * @param {string} text
 */
export function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
