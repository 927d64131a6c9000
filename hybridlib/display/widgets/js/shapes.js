// The canvas's ready-made points. Each shape is about one unit high.
import { range } from "./numerics.js";

/** Seeded random numbers, from a counter passed through MurmurHash3's finaliser. */
export function generator(seed) {
  const mix = (x) => {
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  };
  let counter = mix(seed);
  const uniform = () => (mix((counter = (counter + 0x9e3779b9) >>> 0)) + 0.5) / 2 ** 32;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

// A part of a shape is [cluster, count, spread, path], where the path runs over t from 0 to 1.
const arc = (x, y, across, up, turns) => (t) => [
  x + across * Math.cos(2 * Math.PI * turns * t),
  y + up * Math.sin(2 * Math.PI * turns * t),
];
const line = (x0, y0, x1, y1) => (t) => [x0 + t * (x1 - x0), y0 + t * (y1 - y0)];
const spot = (x, y) => () => [x, y];
const anywhere = (_, { uniform }) => [1.9 * (uniform() - 0.5), uniform() - 0.5];

export const SHAPES = {
  crescents: {
    name: "Crescents",
    parts: [
      [0, 300, 0.035, arc(-0.27, -0.12, 0.54, 0.54, 0.5)],
      [1, 300, 0.035, arc(0.27, 0.12, 0.54, -0.54, 0.5)],
    ],
  },
  rings: {
    name: "Rings",
    parts: [
      [0, 480, 0.024, arc(0, 0, 0.62, 0.45, 1)],
      [1, 220, 0.024, arc(0, 0, 0.26, 0.18, 1)],
    ],
  },
  cross: {
    name: "Cross",
    parts: [
      [0, 220, 0.028, line(-0.48, -0.44, 0.48, 0.44)],
      [0, 220, 0.028, line(-0.48, 0.44, 0.48, -0.44)],
      [1, 90, 0.065, spot(-0.62, 0)],
      [2, 90, 0.065, spot(0.62, 0)],
    ],
  },
  blobs: {
    name: "Blobs in noise",
    parts: [
      [0, 180, 0.06, line(-0.62, -0.2, -0.48, 0.1)],
      [1, 160, 0.06, spot(0.05, 0.2)],
      [2, 160, 0.055, line(0.42, -0.22, 0.64, -0.12)],
      [-1, 90, 0, anywhere],
    ],
  },
};

/** A shape's points, and the cluster that each was drawn from, or -1 for noise. */
export function sample(shape, random) {
  const drawn = SHAPES[shape].parts.flatMap(([cluster, count, spread, path]) =>
    range(count).map((n) => {
      // One point in each stretch of the path, so that chance leaves no gap in it.
      const centre = path((n + random.uniform()) / count, random);
      return { cluster, point: centre.map((x) => x + spread * random.normal()) };
    }),
  );
  return { points: drawn.map(({ point }) => point), classes: drawn.map(({ cluster }) => cluster) };
}
