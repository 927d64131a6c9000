// What the playground's reader may change: each component's mean, deviation and weight.
import { clamp } from "../../display/widgets/js/numerics.js";

const LEAST_WEIGHT = 1e-9;

export const LIMITS = {
  mean: [-1e6, 1e6],
  deviation: [1e-6, 1e6],
  weight: [LEAST_WEIGHT, 0.999],
};

/** The components after one change. The other weights keep their ratios, and the sum stays 1. */
export function edited(components, k, changes) {
  const changed = { ...components[k] };
  for (const [field, value] of Object.entries(changes))
    changed[field] = clamp(value, ...LIMITS[field]);
  const others = components.reduce((total, { weight }, j) => total + (j === k ? 0 : weight), 0);
  const factor = "weight" in changes ? (1 - changed.weight) / others : 1;
  return components.map((other, j) =>
    j === k ? changed : { ...other, weight: other.weight * factor },
  );
}

export const peak = ({ weight, deviation }) => weight / (deviation * Math.sqrt(2 * Math.PI));

export const density = (component, x) =>
  peak(component) * Math.exp(-0.5 * ((x - component.mean) / component.deviation) ** 2);

/** The same components in the form that the integrals take. */
export const asMixture = (components) => ({
  weights: components.map(({ weight }) => weight),
  means: components.map(({ mean }) => [mean]),
  factors: components.map(({ deviation }) => [[deviation]]),
  dof: null,
});
