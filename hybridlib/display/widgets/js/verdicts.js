// One card a measure: how it ranks the reader's merge, or else what it would merge next.
import { paint } from "./colours.js";
import { html } from "./dom.js";
import * as format from "./format.js";

const pairOf = (clusters, { a, b }) =>
  html(
    "span",
    { class: "pair" },
    clusters.tag(a),
    html("span", { class: "unseen" }, " and "),
    clusters.tag(b),
  );

function findings({ measure, best, pair }, { choice, panes, whole }) {
  const [{ clusters }] = panes;
  const detail = (...content) => html("span", { class: "detail" }, content);
  if (!pair) return detail(whole ? "needs a notebook" : "…");
  const value = detail(format.value(pair.value, measure));
  if (!choice) return [pairOf(clusters, best), value];
  const n = panes[0].before.length;
  return [
    html(
      "span",
      { class: "rank" },
      html("b", {}, format.ordinal(pair.rank)),
      ` of ${(n * (n - 1)) / 2}`,
    ),
    value,
    html(
      "span",
      { class: "preference" },
      pair.rank === 1 ? "✓ agrees" : ["prefers ", pairOf(clusters, best)],
    ),
  ];
}

function card(verdict, view) {
  const { measure, pair } = verdict;
  const attributes = {
    class: `card${view.panes.some((pane) => pane.base === measure) ? " shown" : ""}`,
    style: paint(view.colourOf(measure)),
    "data-measure": measure,
    "data-value": pair?.value,
  };
  return html(
    "li",
    attributes,
    html("span", { class: "name", title: measure }, measure),
    findings(verdict, view),
  );
}

/** `choice` is the merge that the reader has just made, if any. */
export function verdicts(view) {
  const { choice, cards, panes } = view;
  if (!choice && panes[0].groups.length === 1) return [];
  const from = panes.length > 1 ? `, from ${panes[0].measure}’s clusters` : "";
  const heading = choice
    ? [
        "Your merge made ",
        panes[0].clusters.tag([...choice.a, ...choice.b]),
        ". How each measure ranks it",
      ]
    : `What each measure would merge next${from}`;
  return [
    html("div", { class: "heading" }, heading),
    html(
      "ul",
      { class: "cards", role: "list" },
      cards.map((verdict) => card(verdict, view)),
    ),
  ];
}
