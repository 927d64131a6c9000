// Ordering the pairs of a grouping. These are generators that yield as they work, so that
// a caller can keep the page alive. A score is [value, tie-break], or undefined if unknown.

import { range } from "./numerics.js";

const ROUNDING = 1e-9;

const differ = (x, y) => Math.abs(x - y) > ROUNDING * Math.max(Math.abs(x), Math.abs(y));

/** Whether score x is lower than y. Mirror-image pairs differ only by rounding, and tie. */
function lower([x, xTie], [y, yTie]) {
  if (differ(x, y)) return x < y;
  return differ(xTie, yTie) && (x === y ? xTie < yTie : x < y);
}

/** Every pair of `groups`, which are in the order of their first components. */
export const pairsOf = (groups) =>
  groups.flatMap((a, i) => groups.slice(i + 1).map((b) => ({ a, b })));

/** The grouping before the first step, and after each. */
export function groupings(total, steps) {
  const all = [range(total).map((k) => [k])];
  for (const { a, b } of steps) {
    const joined = [...a, ...b].sort((i, j) => i - j);
    all.push(
      all
        .at(-1)
        .filter(([k]) => k !== b[0])
        .map((group) => (group[0] === a[0] ? joined : group)),
    );
  }
  return all;
}

export const samePair = (p, q) => Boolean(p && q) && p.a[0] === q.a[0] && p.b[0] === q.b[0];

/** Each pair with its score, or with a lower bound on it. Null if any is unknown. */
function* scoreAll(score, groups, measure, bound) {
  const scored = [];
  for (const { a, b } of pairsOf(groups)) {
    const key = yield* score(a, b, measure, bound);
    if (!key) return null;
    scored.push({ a, b, key });
  }
  return scored;
}

/** Every pair's value and rank, from 1. Pairs that tie share a rank. */
export function* rankAll(score, groups, measure) {
  const scored = yield* scoreAll(score, groups, measure, false);
  const rank = (key) => 1 + scored.filter((other) => lower(other.key, key)).length;
  return scored?.map(({ a, b, key }) => ({ a, b, value: key[0], rank: rank(key) }));
}

/** One pair's value and rank. */
export function* rankOne(score, groups, measure, { a, b }) {
  const bounds = yield* scoreAll(score, groups, measure, true);
  if (!bounds) return undefined;
  const key = yield* score(a, b, measure);
  let rank = 1;
  for (const rival of bounds.filter((pair) => lower(pair.key, key))) {
    rank += lower(yield* score(rival.a, rival.b, measure), key);
  }
  return { a, b, value: key[0], rank };
}

/** The pair to merge next: the lowest, and among ties the first. */
export function* closest(score, groups, measure) {
  const bounds = yield* scoreAll(score, groups, measure, true);
  if (!bounds?.length) return undefined;
  const queue = bounds.map((pair, place) => ({ ...pair, place }));
  queue.sort((p, q) => p.key[0] - q.key[0] || p.key[1] - q.key[1]);
  let best;
  for (const { a, b, key: bound, place } of queue) {
    if (best && lower(best.key, bound)) continue;
    const key = yield* score(a, b, measure);
    if (!best || lower(key, best.key) || (!lower(best.key, key) && place < best.place))
      best = { a, b, key, place };
  }
  return { a: best.a, b: best.b, value: best.key[0] };
}

/** Run one of these generators to its end. */
export function finish(work) {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}
