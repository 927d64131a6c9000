// Building elements. Strings only ever become text nodes or attributes, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Where a pointer event happened, in pixels from the element's corner. */
export function pointIn(element, event) {
  const box = element.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** Run `redraw`, then give the focus back to the element with the same data-key, or `moveTo`. */
export function keepingFocus(root, redraw, moveTo = null) {
  const key = moveTo ?? root.getRootNode().activeElement?.dataset.key;
  redraw();
  if (key) root.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

/** Change an element's text only if it differs, so that screen readers do not repeat it. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
