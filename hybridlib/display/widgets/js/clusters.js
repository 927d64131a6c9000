// What the reader calls a cluster. A group is a sorted list of component indices.
import { legible, paint } from "./colours.js";
import { html } from "./dom.js";

const MOST_NAMED = 4;

/** A cluster keeps the number and colour of its heaviest component, so merges change little. */
export class Clusters {
  constructor(weights, colours, root) {
    Object.assign(this, { weights, colours, root });
  }

  byWeight(group) {
    return [...group].sort((i, j) => this.weights[j] - this.weights[i]);
  }

  lead(group) {
    return this.byWeight(group)[0];
  }

  colour(group) {
    return legible(this.colours[this.lead(group)], this.root);
  }

  /** "3" for one component, "3+" for a cluster that has absorbed others. */
  short(group) {
    return `${this.lead(group)}${group.length > 1 ? "+" : ""}`;
  }

  /** "3+0+5", cut short if there are many. */
  name(group) {
    const members = this.byWeight(group);
    if (members.length <= MOST_NAMED) return members.join("+");
    return `${members.slice(0, MOST_NAMED - 1).join("+")}+…`;
  }

  tag(group, text = this.short(group)) {
    const title = `Component${group.length > 1 ? "s" : ""} ${group.join(", ")}`;
    return html("span", { class: "tag", style: paint(this.colour(group)), title }, text);
  }
}
