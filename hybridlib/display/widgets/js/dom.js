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

/** Where a pointer event happened, in the element's own pixels, even on a slide that is scaled. */
export function pointIn(element, event) {
  const box = element.getBoundingClientRect();
  const zoom = box.width / element.clientWidth || 1;
  return [(event.clientX - box.left) / zoom, (event.clientY - box.top) / zoom];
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

/**
 * Let `handle` be dragged within `frame`. `begin` is given the first position, and returns the
 * function to call with each later one, or nothing to refuse the drag.
 */
export function draggable(handle, frame, begin, end) {
  handle.addEventListener("pointerdown", (down) => {
    const move = down.button === 0 && begin(pointIn(frame, down), down);
    if (!move) return;
    down.preventDefault();
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = (event) => move(pointIn(frame, event));
  });
  handle.addEventListener("lostpointercapture", () => {
    if (!handle.onpointermove) return;
    handle.onpointermove = null;
    end?.();
  });
}

/** The direction of each arrow key, in pixels: y grows downwards. */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
