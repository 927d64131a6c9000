// Scales and axes, shared by every chart.
import { svg } from "./dom.js";
import { range } from "./numerics.js";
import { tick } from "./format.js";

const CHARACTER = 6.4; // pixels, at the size of an axis label

/** A linear map from `domain` to pixels, with its inverse. */
export function scale([low, high], [start, end]) {
  const map = (x) => start + ((x - low) / (high - low)) * (end - start);
  map.invert = (pixel) => low + ((pixel - start) / (end - start)) * (high - low);
  return map;
}

/** The interval that holds `values`, with a margin. Never empty. */
export function extent(values, margin = 0.06) {
  if (!values.length) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = high - low > 1e-12 * Math.abs(high) ? high - low : Math.abs(high) || 1;
  return [low - margin * span, high + margin * span];
}

/** At most about `most` round numbers within `domain`, as [value, label]. */
function ticks(domain, most, smallest = 0) {
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const rough = Math.max(smallest, (high - low) / Math.max(2, most));
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((m) => m * power).find((size) => size >= rough * 0.999);
  const first = Math.ceil(low / step);
  const values = range(Math.floor(high / step) - first + 1).map((i) => (first + i) * step);
  return values.map((x) => [x, tick(x, step)]);
}

function shorten(text, pixels) {
  const letters = [...text];
  const most = Math.floor(pixels / CHARACTER);
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/**
 * Lay out a chart. Each axis is {domain, label, whole, bare, limit}: `whole` for whole-number
 * ticks, `bare` for none, `limit` for none above it.
 * Returns the scales, the plotting area and the elements that draw the axes.
 */
export function chart(width, height, across, up) {
  const [top, bottom, right] = [8, height - (across.bare ? 20 : 36), width - 8];
  const yTicks = ticks(up.domain, (bottom - top) / 28, up.whole ? 1 : 0).filter(
    ([at]) => !up.bare && at <= (up.limit ?? Infinity),
  );
  const left = 22 + CHARACTER * Math.max(0, ...yTicks.map(([, label]) => label.length));
  const ticksEvery = (pixels) =>
    ticks(across.domain, (right - left) / pixels, across.whole ? 1 : 0);
  const longest = Math.max(1, ...ticksEvery(40).map(([, label]) => label.length));
  const xTicks = across.bare ? [] : ticksEvery(Math.max(40, 16 + CHARACTER * longest));
  const [x, y] = [scale(across.domain, [left, right]), scale(up.domain, [bottom, top])];
  const fits = (at, label) => x(at) + (CHARACTER * label.length) / 2 < width;
  const axes = svg(
    "g",
    { class: "axes" },
    xTicks.map(([at, label]) => [
      svg("line", { x1: x(at), x2: x(at), y1: top, y2: bottom }),
      fits(at, label) && svg("text", { x: x(at), y: bottom + 14 }, label),
    ]),
    yTicks.map(([at, label]) => [
      svg("line", { x1: left, x2: right, y1: y(at), y2: y(at) }),
      svg("text", { class: "end", x: left - 4, y: y(at) + 4 }, label),
    ]),
    svg("path", { d: `M${left},${top}V${bottom}H${right}` }),
    svg(
      "text",
      { class: "label", x: (left + right) / 2, y: height - 4 },
      shorten(across.label, right - left),
    ),
    svg(
      "text",
      { class: "label", transform: `translate(11,${(top + bottom) / 2}) rotate(-90)` },
      shorten(up.label, height),
    ),
  );
  return { x, y, left, right, top, bottom, axes };
}

/** A group that hides whatever strays outside the plotting area. */
export function clipped({ left, right, top, bottom }, ...children) {
  const [width, height] = [right - left, bottom - top];
  const viewBox = `${left} ${top} ${width} ${height}`;
  return svg("svg", { x: left, y: top, width, height, viewBox }, children);
}

export const polyline = (points) =>
  points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)},${y.toFixed(1)}`).join("");
