// Misclassification: the best one-to-one matching of clusters to classes.
import { range, sum } from "./numerics.js";

/** The Hungarian method on a matrix no taller than it is wide: each row's column, at most gain. */
function assign(gain) {
  const [rows, columns] = [gain.length, gain[0].length];
  const rowPrice = Array(rows).fill(0);
  const columnPrice = Array(columns + 1).fill(0);
  const owner = Array(columns + 1).fill(-1); // the extra column holds the row being placed
  for (const row of range(rows)) {
    const slack = Array(columns).fill(Infinity);
    const cameFrom = Array(columns).fill(columns);
    const reached = new Set();
    let column = columns;
    owner[column] = row;
    while (owner[column] !== -1) {
      reached.add(column);
      const i = owner[column];
      const open = range(columns).filter((j) => !reached.has(j));
      for (const j of open) {
        const cost = -gain[i][j] - rowPrice[i] - columnPrice[j];
        if (cost < slack[j]) [slack[j], cameFrom[j]] = [cost, column];
      }
      column = open.reduce((best, j) => (slack[j] < slack[best] ? j : best));
      const step = slack[column];
      for (const j of reached) {
        rowPrice[owner[j]] += step;
        columnPrice[j] -= step;
      }
      for (const j of open) slack[j] -= step;
    }
    for (; column !== columns; column = cameFrom[column]) owner[column] = owner[cameFrom[column]];
  }
  return range(rows).map((row) => owner.indexOf(row));
}

/**
 * Score `groups` against `counts`, the rows of each class in each component.
 * Returns the rate, and each group's class (-1 where it has none).
 */
export function misclassification(counts, groups) {
  const classes = range(counts[0].length);
  const table = groups.map((group) => classes.map((c) => sum(group.map((k) => counts[k][c]))));
  let matched;
  if (groups.length <= classes.length) matched = assign(table);
  else {
    const groupOf = assign(classes.map((c) => table.map((row) => row[c])));
    matched = groups.map((_, g) => groupOf.indexOf(g));
  }
  const right = sum(matched.map((c, g) => (c < 0 ? 0 : table[g][c])));
  return { rate: 1 - right / sum(counts.flat()), matched };
}
