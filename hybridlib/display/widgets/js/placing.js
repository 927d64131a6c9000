// Where to put each cluster's button: on its outline, hiding few rows and no other button.
import { clamp, range, sum } from "./numerics.js";

const CELL = 6; // pixels
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Return a function that counts the `points` under a button at (x, y). */
function counter(points) {
  const key = (x, y) => Math.round(x / CELL) * 4096 + Math.round(y / CELL);
  const counts = new Map();
  for (const { x, y } of points) counts.set(key(x, y), 1 + (counts.get(key(x, y)) ?? 0));
  const around = [-2, -1, 0, 1, 2].map((n) => n * CELL);
  return ([x, y]) =>
    sum(around.map((dx) => sum(around.map((dy) => counts.get(key(x + dx, y + dy)) ?? 0))));
}

/** Spots on an outline and further out from it, each with the `anchor` that it points to. */
function candidates({ anchors, centre }, size) {
  return anchors.flatMap((anchor) => {
    const angle =
      anchor === centre ? -Math.PI / 2 : Math.atan2(anchor[1] - centre[1], anchor[0] - centre[0]);
    return [0.25, 1, 1.75].map((out) => ({
      anchor,
      spot: [anchor[0] + out * size * Math.cos(angle), anchor[1] + out * size * Math.sin(angle)],
      cost: 2 * out + Math.sin(angle) / 2, // in rows hidden: near is best, and then on top
    }));
  });
}

/** Place a button of `size` pixels for each of `shapes`, which are {anchors, centre}. */
export function place(shapes, points, area, size) {
  const hidden = counter(points);
  const inside = ([x, y]) => [
    clamp(x, area.left + size / 3, area.right - size / 3),
    clamp(y, area.top + size / 4, area.bottom - size / 3),
  ];
  const isInside = (spot) => String(inside(spot)) === String(spot);
  const placed = [];
  const isFree = ([x, y]) =>
    placed.every(({ spot }) => Math.max(Math.abs(x - spot[0]), Math.abs(y - spot[1])) >= size);

  // For a component that is out of sight or hemmed in: the nearest free spot along a spiral.
  function nearby({ centre }) {
    const anchor = inside(centre);
    const turn = (n) =>
      inside(
        [Math.cos, Math.sin].map((f, i) => anchor[i] + 6 * Math.sqrt(n) * f(n * GOLDEN_ANGLE)),
      );
    return { anchor, spot: turn(range(2000).find((n) => isFree(turn(n))) ?? 0) };
  }

  for (const shape of shapes) {
    const open = candidates(shape, size).filter(({ spot }) => isInside(spot) && isFree(spot));
    const costs = open.map(({ spot, cost }) => cost + hidden(spot));
    placed.push(open[costs.indexOf(Math.min(...costs))] ?? nearby(shape));
  }
  return placed;
}
