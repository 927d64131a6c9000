// What the reader calls a cluster. A group is a sorted list of component indices.
import { clusterColours, legible, paint } from "./colours.js";
import { html } from "./dom.js";
import { sum } from "./numerics.js";

/** The numbers and colours of one grouping, which are those that the library's plots give it. */
export class Clusters {
  constructor(groups, data, columns, root) {
    const { weights, means } = data.inAllColumns ?? data.mixture;
    const precedence = (group) => Math.min(...group.map((k) => data.precedence[k]));
    const total = (group, f) => sum(group.map((k) => weights[k] * f(k)));
    const centre = (group) =>
      columns.map((j) => total(group, (k) => means[k][j]) / total(group, () => 1));
    this.weights = weights;
    this.groups = groups.toSorted((g, h) => precedence(g) - precedence(h));
    this.colours = clusterColours(this.groups.map(centre), data.colours).map((hex) =>
      legible(hex, root),
    );
  }

  heaviest(group) {
    return group.reduce((i, j) => (this.weights[j] > this.weights[i] ? j : i));
  }

  /** The number of the cluster that is, or holds, `group`. */
  number(group) {
    return this.groups.findIndex((cluster) => cluster.includes(group[0]));
  }

  colour(group) {
    return this.colours[this.number(group)];
  }

  title(group) {
    return `Component${group.length > 1 ? "s" : ""} ${group.join(", ")}`;
  }

  tag(group) {
    const number = this.number(group);
    const text = group.length < this.groups[number].length ? `part of ${number}` : String(number);
    return html(
      "span",
      { class: "tag", style: paint(this.colour(group)), title: this.title(group) },
      text,
    );
  }
}
