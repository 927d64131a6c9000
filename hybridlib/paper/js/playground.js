// The property playground: a mixture on the line to reshape, and every measure's view of it.
import { button } from "../../display/widgets/js/buttons.js";
import { legible, paint } from "../../display/widgets/js/colours.js";
import { brackets } from "./brackets.js";
import { Curves, framing } from "./curves.js";
import { html, setText } from "../../display/widgets/js/dom.js";
import { asMixture, edited } from "./editing.js";
import * as format from "../../display/widgets/js/format.js";
import { scorer } from "../../display/widgets/js/formulas.js";
import { mount, save } from "../../display/widgets/js/host.js";
import { Integrals } from "../../display/widgets/js/integrals.js";
import { finish, rankAll } from "../../display/widgets/js/ranking.js";
import { rules } from "../../display/widgets/js/rules.js";
import { limits } from "./limits.js";
import { sliders } from "./sliders.js";

const NEGLIGIBLE = 1e-3;

class Playground {
  constructor(model, root) {
    this.model = model;
    this.root = root;
    this.data = model.get("_data");
    this.nodes = { ...this.data.nodes, rule: rules(this.data.nodes) };
    const options = Object.entries(this.data.panels)
      .filter(([key]) => !(key in this.data.limits))
      .map(([key, { title }]) => new Option(`(${key}) ${title}`, key));
    const onchange = () => this.start(this.menu.value);
    const prompt = html("option", { value: "", disabled: "" }, "Choose a panel");
    this.menu = html("select", { "aria-label": "Panel of Figure 4", onchange }, prompt, options);
    const reset = button("Reset", () => this.start(model.get("panel")));
    this.limits = limits(this.data, this);
    this.choices = html("div");
    this.curves = new Curves(this);
    this.results = html("div", {
      class: "scroller",
      tabindex: 0,
      role: "group",
      "aria-label": "Every measure’s values",
    });
    this.settings = html("div");
    this.announcer = html("p", { class: "unseen", role: "status" });
    root.append(
      html(
        "div",
        { class: "bar" },
        html("span", { class: "soft" }, "Take a limit"),
        html("span", { class: "chips" }, this.limits.chips),
      ),
      html(
        "div",
        { class: "bar menus" },
        html("label", {}, html("span", {}, "or Figure 4"), this.menu),
        reset,
      ),
      ...this.limits.elements,
      this.curves.element,
      html("div", { class: "heading" }, "The pair that each measure would merge"),
      this.choices,
      this.results,
      html(
        "details",
        {},
        html("summary", {}, "Set each mean, deviation and weight"),
        this.settings,
      ),
      this.announcer,
    );
  }

  get panel() {
    return this.data.panels[this.model.get("panel")];
  }

  get components() {
    return this.model.get("_edited") ?? this.panel.components;
  }

  start(panel) {
    save(this.model, { panel, _edited: null });
    this.settle();
  }

  change = (k, changes) => {
    this.holding = true;
    save(this.model, { _edited: edited(this.components, k, changes) });
  };

  /** The axes hold still during a drag, and fit the mixture again when it ends. */
  settle = () => {
    this.holding = false;
    this.update();
  };

  /** Pointers can report faster than the screen redraws. */
  update = () => {
    if (this.pending) return;
    this.pending = this.root.ariaBusy = true;
    requestAnimationFrame(() => {
      this.pending = this.root.ariaBusy = false;
      this.draw();
    });
  };

  draw() {
    const { panel, components, data, root } = this;
    const subclusters = panel.groups.map((group, s) => ({
      group,
      label: String(s),
      colour: legible(data.colours[s], root),
    }));
    if (this.shown !== panel) {
      this.sliders = sliders(subclusters, framing(panel.components).across, this);
      this.settings.replaceChildren(this.sliders.element);
      this.shown = panel;
      this.holding = false;
    }
    const name = this.model.get("panel");
    const limit = data.limits[name];
    this.menu.value = limit ? "" : name;
    this.limits.sync(name, components);
    this.sliders.sync(components, subclusters);
    // Axes that followed a weight or a width to its limit would squash the other components.
    const framed = limit && limit.field !== "mean" ? panel.components : components;
    if (!this.holding) this.frame = framing(framed);
    const width = this.curves.element.clientWidth;
    if (width) this.curves.draw(components, subclusters, this.frame, width);

    const score = scorer(new Integrals(asMixture(components), this.nodes));
    const rankings = data.measures.map(({ name, colour }) => {
      const pairs = finish(rankAll(score, panel.groups, name));
      return {
        measure: name,
        colour: legible(colour, root),
        pairs,
        best: pairs.find(({ rank }) => rank === 1),
      };
    });
    if (width)
      this.choices.replaceChildren(
        brackets(rankings, components, subclusters, this.curves.area, width),
      );
    this.results.replaceChildren(results(rankings, subclusters));
    this.results.classList.toggle("on-trial", Boolean(limit));
    if (!this.holding) setText(this.announcer, announcement(rankings, subclusters));
  }
}

const members = ({ a, b }, subclusters) =>
  [a, b].map((group) => subclusters.find((s) => s.group === group));

function tags(pair, subclusters) {
  const [a, b] = members(pair, subclusters).map(({ label, colour }) =>
    html("span", { class: "tag", style: paint(colour) }, label),
  );
  return html("span", { class: "pair" }, a, html("span", { class: "unseen" }, " and "), b);
}

/** A row for each measure: its value for every pair, with the lowest marked. */
function results(rankings, subclusters) {
  const row = ({ measure, colour, pairs, best }) => {
    const tied = pairs.filter((pair) => pair.rank === 1).length > 1;
    const cell = ({ a, b, value, rank }) =>
      html(
        "td",
        {
          class: rank === 1 ? "lowest" : null,
          title: format.exact(value, measure),
          "data-pair": `${a}|${b}`,
          "data-value": value,
        },
        value && Math.abs(value) < NEGLIGIBLE ? "≈ 0" : format.value(value, measure),
      );
    return html(
      "tr",
      { style: paint(colour), "data-measure": measure, "data-merges": `${best.a}|${best.b}` },
      html(
        "th",
        { scope: "row" },
        html("span", { class: "measure" }, measure),
        tied && html("span", { class: "soft" }, "tie"),
      ),
      pairs.map(cell),
    );
  };
  const headings = ["dissimilarity", ...rankings[0].pairs.map((pair) => tags(pair, subclusters))];
  return html(
    "table",
    { class: "results" },
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        headings.map((heading) => html("th", { scope: "col" }, heading)),
      ),
    ),
    html("tbody", {}, rankings.map(row)),
  );
}

function announcement(rankings, subclusters) {
  const camps = new Map();
  for (const { measure, best } of rankings) {
    const pair = members(best, subclusters)
      .map(({ label }) => label)
      .join(" and ");
    camps.set(pair, [...(camps.get(pair) ?? []), measure]);
  }
  return [...camps]
    .map(([pair, measures]) => `${format.list(measures)} would merge ${pair}.`)
    .join(" ");
}

export function render({ model, el }) {
  const { root, watch } = mount(el, model, "playground", "Property playground");
  return watch(["panel", "_edited"], new Playground(model, root).update);
}
