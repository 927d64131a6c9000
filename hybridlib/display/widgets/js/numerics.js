// The little of numpy and scipy that the integrals need. Matrices are arrays of rows.

export const range = (n) => Array.from({ length: n }, (_, i) => i);

export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

export const sum = (values) => values.reduce((total, x) => total + x, 0);

export const dot = (u, v) => u.reduce((total, x, i) => total + x * v[i], 0);

export const transpose = (matrix) => matrix[0].map((_, j) => matrix.map((row) => row[j]));

export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));

export function multiply(left, right) {
  const columns = transpose(right);
  return left.map((row) => apply(columns, row));
}

/** A store in which `compute` runs once for each key. */
export function memory() {
  const results = new Map();
  return (key, compute) => {
    if (!results.has(key)) results.set(key, compute());
    return results.get(key);
  };
}

export function logSumExp(logs) {
  let [top, total] = [-1e300, 0];
  for (const x of logs) if (x > top) top = x;
  for (const x of logs) if (x - top > -40) total += Math.exp(x - top);
  return top + Math.log(total);
}

export const expit = (x) => 1 / (1 + Math.exp(-x));

/** Stirling's series, after stepping up to where it is accurate. */
export function logGamma(x) {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** The standard normal quantile, by Halley's method on the power series of the distribution. */
export function normalQuantile(p) {
  let x = Math.sign(p - 0.5) * Math.sqrt((-Math.PI / 2) * Math.log(4 * p * (1 - p)));
  for (let pass = 0, step = 1; pass < 20 && Math.abs(step) > 1e-5; pass++) {
    let series = x;
    for (let term = x, n = 3; Math.abs(term) > 1e-17 * Math.abs(series); n += 2) {
      term *= (x * x) / n;
      series += term;
    }
    const newton = series + (0.5 - p) * Math.sqrt(2 * Math.PI) * Math.exp((x * x) / 2);
    step = newton / (1 + (x * newton) / 2);
    x -= step;
  }
  return x;
}

export function cholesky(matrix) {
  const lower = matrix.map((row) => row.map(() => 0));
  matrix.forEach((row, i) => {
    for (const j of range(i + 1)) {
      const rest = row[j] - dot(lower[i], lower[j]);
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  });
  return lower;
}

export function invertLower(lower) {
  const columns = lower.map((_, j) => {
    const column = lower.map(() => 0);
    for (let i = j; i < lower.length; i++)
      column[i] = ((i === j) - dot(lower[i], column)) / lower[i][i];
    return column;
  });
  return transpose(columns);
}

/** Turn rows i and j of `rows` within their plane. */
function rotate(rows, i, j, cos, sin) {
  const [u, v] = [rows[i], rows[j]];
  for (let n = 0; n < u.length; n++) {
    const x = u[n];
    u[n] = cos * x - sin * v[n];
    v[n] = sin * x + cos * v[n];
  }
}

/** Squared singular values and right singular vectors (as rows), by one-sided Jacobi rotations. */
export function singular(matrix) {
  const columns = transpose(matrix);
  const axes = columns.map((_, i) => columns.map((_, j) => Number(i === j)));
  for (let sweep = 0, turned = true; turned && sweep < 40; sweep++) {
    turned = false;
    for (const j of range(columns.length)) {
      for (const i of range(j)) {
        const [u, v] = [columns[i], columns[j]];
        const [uu, vv, uv] = [dot(u, u), dot(v, v), dot(u, v)];
        if (Math.abs(uv) <= 1e-14 * Math.sqrt(uu * vv)) continue;
        const angle = Math.atan((2 * uv) / (vv - uu)) / 2;
        for (const rows of [columns, axes]) rotate(rows, i, j, Math.cos(angle), Math.sin(angle));
        turned = true;
      }
    }
  }
  return { squares: columns.map((column) => dot(column, column)), axes };
}

/** The lower-triangular W, with a positive diagonal, for which WᵀW = rootᵀroot. */
export function lowerRoot(root) {
  const rows = root.map((row) => [...row]);
  for (const j of range(rows.length).reverse()) {
    for (const i of range(j)) {
      const length = Math.hypot(rows[i][j], rows[j][j]);
      if (length) rotate(rows, i, j, rows[j][j] / length, rows[i][j] / length);
      rows[i][j] = 0;
    }
  }
  return rows.map((row, i) => row.map((x) => x * Math.sign(row[i])));
}
