// The explorer's controls. They are built once and then kept in step, so they never lose focus.
import { paint } from "./colours.js";
import { html, setText, svg } from "./dom.js";
import * as format from "./format.js";

const ICONS = {
  back: "M4 3h2v10H4zM13 3v10L6.5 8z",
  forward: "M10 3h2v10h-2zM3 3v10l6.5-5z",
  play: "M4 2v12l10-6z",
  pause: "M3.5 3h3v10h-3zM9.5 3h3v10h-3z",
};

const icon = (name) =>
  svg(
    "svg",
    { viewBox: "0 0 16 16", width: 15, height: 15, "aria-hidden": true },
    svg("path", { d: ICONS[name] }),
  );

const button = (label, onclick, content = label) =>
  html(
    "button",
    { type: "button", class: "control", "aria-label": label, title: label, onclick },
    content,
  );

function menu(label, options, choose) {
  const select = html("select", { "aria-label": label, onchange: () => choose(select.value) });
  select.append(...options.map(([value, text]) => html("option", { value }, text)));
  return Object.assign(html("label", {}, html("span", {}, label), select), { select });
}

// A disabled button would drop the keyboard's focus, just when the reader reaches the last merge.
const enable = (control, on) => control.setAttribute("aria-disabled", !on);

function stepper(total, actions) {
  const back = button("Step back", () => actions.step(1), icon("back"));
  const forward = button("Step forward", () => actions.step(-1), icon("forward"));
  const play = button("Play", actions.play, icon("play"));
  const undo = button("Undo", actions.undo);
  const reset = button("Reset", actions.reset);
  const oninput = () => actions.cut(total - slider.valueAsNumber);
  const slider = html("input", {
    type: "range",
    min: 0,
    max: total - 1,
    "aria-label": "Merges made",
    oninput,
  });
  const count = html("span", { class: "count" });
  const element = html(
    "div",
    { class: "bar" },
    html("span", { class: "joined" }, back, play, forward),
    html("span", { class: "slide" }, slider, count),
    html("span", { class: "joined" }, undo, reset),
  );
  function sync({ nClusters, playing, canUndo }) {
    slider.value = total - nClusters;
    setText(count, format.count(nClusters, "cluster"));
    slider.setAttribute("aria-valuetext", count.textContent);
    enable(back, nClusters < total);
    enable(forward, nClusters > 1);
    enable(play, total > 1);
    enable(undo, canUndo);
    play.ariaLabel = play.title = playing ? "Pause" : "Play";
    play.querySelector("path").setAttribute("d", playing ? ICONS.pause : ICONS.play);
  }
  return { element, sync };
}

function choosers(data, actions) {
  const measure = menu("Measure", [], (name) => actions.set({ measure: name }));
  const compare = menu("Compare with", [], (name) => actions.set({ compare: name || null }));
  const names = data.columns.map(({ name }, i) => [i, name]);
  const axes = ["Across", "Up"].map((label, axis) =>
    menu(label, names, (i) => actions.column(axis, Number(i))),
  );
  const everyRow = html("input", {
    type: "checkbox",
    onchange: () => actions.zoom(everyRow.checked),
  });
  const far = data.columns.some(({ window, extent }) => String(window) !== String(extent));
  const element = html(
    "div",
    { class: "bar menus" },
    measure,
    compare,
    names.length > 2 && html("span", { class: "together" }, axes),
    far && html("label", { class: "check" }, everyRow, "Show far rows"),
  );
  function sync(state) {
    if (measure.select.length !== state.measures.length) {
      const options = () => state.measures.map((name) => new Option(name, name));
      measure.select.replaceChildren(...options());
      compare.select.replaceChildren(new Option("nothing", ""), ...options());
    }
    measure.select.value = state.measure;
    compare.select.value = state.compare ?? "";
    measure.style = paint(state.colourOf(state.measure));
    compare.style = state.compare ? paint(state.colourOf(state.compare)) : "";
    state.columns.forEach((column, axis) => (axes[axis].select.value = column));
  }
  return { element, sync };
}

export function controls(data, actions) {
  const bars = [choosers(data, actions), stepper(data.mixture.weights.length, actions)];
  return {
    elements: bars.map(({ element }) => element),
    sync: (state) => bars.forEach(({ sync }) => sync(state)),
  };
}
