// EM for a Gaussian mixture in the plane, step for step as fit_em takes it. Points are [x, y].
// A mixture is a list of {weight, mean, covariance}, with a covariance as [xx, xy, yy].
import { range } from "./numerics.js";

/** Return the log of a component's weighted density, as a function of x and y. */
export function logWeighted({ weight, mean: [mx, my], covariance: [xx, xy, yy] }) {
  const determinant = xx * yy - xy * xy;
  const logPeak = Math.log(weight / (2 * Math.PI * Math.sqrt(determinant)));
  const [a, b, c] = [yy / (2 * determinant), -xy / determinant, xx / (2 * determinant)];
  return (x, y) => logPeak - (a * (x - mx) ** 2 + b * (x - mx) * (y - my) + c * (y - my) ** 2);
}

/** The responsibilities, as one array for each component, and the mixture's log-likelihood. */
export function eStep(points, mixture) {
  const responsibilities = mixture
    .map(logWeighted)
    .map((logDensity) =>
      new Float64Array(points.length).map((_, n) => logDensity(points[n][0], points[n][1])),
    );
  let logLikelihood = 0;
  for (let n = 0; n < points.length; n++) {
    let [top, total] = [-Infinity, 0];
    for (const shares of responsibilities) top = Math.max(top, shares[n]);
    for (const shares of responsibilities) total += shares[n] = Math.exp(shares[n] - top);
    for (const shares of responsibilities) shares[n] /= total;
    logLikelihood += top + Math.log(total);
  }
  return { responsibilities, logLikelihood };
}

/** Each component's weighted mean and covariance. `floor` is added to each variance. */
export function mStep(points, responsibilities, floor) {
  return responsibilities.map((shares) => {
    let [size, x, y, xx, xy, yy] = [1e-300, 0, 0, 0, 0, 0];
    points.forEach((point, n) => {
      size += shares[n];
      x += shares[n] * point[0];
      y += shares[n] * point[1];
    });
    const mean = [x / size, y / size];
    points.forEach((point, n) => {
      const dx = point[0] - mean[0];
      const dy = point[1] - mean[1];
      xx += shares[n] * dx * dx;
      xy += shares[n] * dx * dy;
      yy += shares[n] * dy * dy;
    });
    const covariance = [xx / size + floor, xy / size, yy / size + floor];
    return { weight: size / points.length, mean, covariance };
  });
}

/** Components of equal weight and one covariance, at `means`. */
export const startAt = (means, covariance) =>
  means.map((mean) => ({ weight: 1 / means.length, mean, covariance }));

/**
 * Iterate until the log-likelihood gains less than `tolerance` a point, at most `most` times.
 * Returns {mixture, logLikelihood} for the start, and after each iteration.
 */
export function runEM(points, mixture, { floor, tolerance, most }) {
  const run = [];
  for (;;) {
    const { responsibilities, logLikelihood } = eStep(points, mixture);
    const gain = logLikelihood - (run.at(-1)?.logLikelihood ?? -Infinity);
    run.push({ mixture, logLikelihood });
    if (Math.abs(gain) < tolerance * points.length || run.length > most) return run;
    mixture = mStep(points, responsibilities, floor);
  }
}

/** Each point's most probable component. */
export function predict(points, mixture) {
  const densities = mixture.map(logWeighted);
  return points.map(([x, y]) => {
    const logs = densities.map((logDensity) => logDensity(x, y));
    return logs.indexOf(Math.max(...logs));
  });
}

/** The lower triangle of a covariance's Cholesky factor. */
export const factorOf = ([xx, xy, yy]) => [
  [Math.sqrt(xx)],
  [xy / Math.sqrt(xx), Math.sqrt(Math.max(0, yy - (xy * xy) / xx))],
];

/** Points round a component's ellipse, two standard deviations out. */
export function outline({ mean: [x, y], covariance }) {
  const [[a], [b, c]] = factorOf(covariance);
  return range(65).map((n) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => 2 * f((n * Math.PI) / 32));
    return [x + a * cos, y + b * cos + c * sin];
  });
}
