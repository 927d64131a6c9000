// A slider and a box for each mean, deviation and weight in the playground.
import { paint } from "../../display/widgets/js/colours.js";
import { html } from "../../display/widgets/js/dom.js";
import { LIMITS } from "./editing.js";

const STOPS = 200;

// The properties are about limits, so these sliders travel in ratios where that reaches further.
const SCALES = {
  mean: { to: (x) => x, from: (x) => x },
  deviation: { to: Math.log, from: Math.exp },
  weight: { to: (w) => Math.log(w / (1 - w)), from: (x) => 1 / (1 + Math.exp(-x)) },
};

function field(name, label, ends, change, settle) {
  const { to, from } = SCALES[name];
  const [low, high] = ends.map(to);
  const slider = html("input", {
    type: "range",
    min: 0,
    max: STOPS,
    "aria-label": label,
    oninput: () => change(from(low + ((high - low) * slider.valueAsNumber) / STOPS)),
    onchange: settle,
  });
  const [min, max] = LIMITS[name];
  const box = html("input", {
    type: "number",
    step: "any",
    min,
    max,
    required: "",
    "aria-label": `${label}, typed`,
  });
  box.addEventListener("change", () => {
    if (!box.reportValidity()) return;
    change(box.valueAsNumber);
    settle();
  });
  function sync(value) {
    slider.value = (STOPS * (to(value) - low)) / (high - low);
    box.value = slider.ariaValueText = Number(value.toPrecision(name === "mean" ? 4 : 3));
  }
  return { name, element: html("td", {}, html("div", { class: "field" }, slider, box)), sync };
}

/** The table of sliders for a panel. `across` is the stretch over which the means may slide. */
export function sliders(subclusters, across, actions) {
  const ends = { mean: across, deviation: [0.02, 1000], weight: [1e-4, 0.99] };
  const rows = subclusters.flatMap(({ group, label }, s) =>
    group.map((k, part) => {
      const title = group.length > 1 ? `${label}${"abcd"[part]}` : label;
      const fields = Object.keys(SCALES).map((name) =>
        field(
          name,
          `${name} of ${title}`,
          ends[name],
          (x) => actions.change(k, { [name]: x }),
          actions.settle,
        ),
      );
      return { k, s, fields, tag: html("span", { class: "tag" }, title) };
    }),
  );
  const row = ({ tag, fields }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, tag),
      fields.map((f) => f.element),
    );
  const headings = Object.keys(SCALES).map((name) => html("th", { scope: "col" }, name));
  return {
    element: html(
      "table",
      { class: "sliders", "aria-label": "The components" },
      html("thead", {}, html("tr", {}, html("td"), headings)),
      html("tbody", {}, rows.map(row)),
    ),
    sync(components, current) {
      for (const { k, s, fields, tag } of rows) {
        tag.style = paint(current[s].colour);
        for (const { name, sync } of fields) sync(components[k][name]);
      }
    },
  };
}
