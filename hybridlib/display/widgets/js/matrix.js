// The dissimilarity of every two current clusters, as the lower half of a table.
import { html } from "./dom.js";
import { clamp } from "./numerics.js";
import * as format from "./format.js";
import { samePair } from "./ranking.js";

const ROOM_FOR_TAG = 21; // pixels
const TYPE = { largest: 13, smallest: 8, widthOfDigit: 0.68 };

function cell(pane, pair, view, legible) {
  const { a, b, value, rank } = pair;
  const [first, second] = [a, b].map((group) => pane.clusters.number(group));
  const isNext = samePair(pane.next, pair);
  const text = format.value(value, pane.base);
  // Shading follows rank, because the values may span many powers of ten.
  const nearness = value === undefined ? 0 : (1 - (rank - 1) / pane.pairs.length) ** 2;
  const attributes = {
    class: isNext ? "next" : null,
    style: `--nearness:${Math.round(5 + 50 * nearness)}%`,
    title: `${first} and ${second}: ${format.exact(value, pane.base)}`,
    "aria-label": isNext ? `${text}, the next merge` : text,
    "data-pair": `${a}|${b}`,
    "data-value": value,
    onclick: () => view.merge(pane, a, b),
  };
  return html("td", attributes, legible && text);
}

export function matrix(pane, view, width) {
  const { groups } = pane;
  if (groups.length < 2) return html("p", { class: "empty" }, "One cluster: no pairs are left.");
  const margin = groups.length > 12 ? 22 : 34;
  const size = clamp((width - margin) / (groups.length - 1), 3, 76);
  const longest = Math.max(
    4,
    ...pane.pairs.map(({ value }) => format.value(value, pane.base).length),
  );
  const type = Math.min(TYPE.largest, (size - 4) / (TYPE.widthOfDigit * longest));
  const heading = (group, scope) => html("th", { scope }, pane.clusters.tag(group));
  const row = (b) => [
    heading(b, "row"),
    pane.pairs
      .filter((pair) => pair.b === b)
      .map((pair) => cell(pane, pair, view, type >= TYPE.smallest)),
  ];
  const kind = size < ROOM_FOR_TAG ? " dense" : size < 56 ? " snug" : "";
  return html(
    "table",
    {
      class: `matrix${kind}`,
      style: `width:${margin + size * (groups.length - 1)}px;--cell:${size}px;font-size:${type}px`,
      "aria-label": `${pane.base} between clusters`,
    },
    html("colgroup", {}, html("col", { style: `width:${margin}px` })),
    html(
      "tbody",
      {},
      groups.slice(1).map((b) => html("tr", {}, row(b))),
    ),
    html(
      "tfoot",
      {},
      html(
        "tr",
        {},
        html("td"),
        groups.slice(0, -1).map((a) => heading(a, "col")),
      ),
    ),
  );
}
