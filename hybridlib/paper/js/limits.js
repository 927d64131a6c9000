// The buttons that choose a property, and the slider that takes its limit.
import { button } from "../../display/widgets/js/buttons.js";
import { html, setText } from "../../display/widgets/js/dom.js";
import * as format from "../../display/widgets/js/format.js";

const FREE = "Drag ● to change a mean and weight, and ◆ to change a deviation.";

/** `actions` has start(panel), change(k, changes) and settle(). */
export function limits({ limits, panels }, actions) {
  const names = Object.keys(limits);
  const chips = names.map((name) => button(panels[name].title, () => actions.start(name)));
  const slider = html("input", { type: "range", "aria-label": "Towards the limit" });
  const [lesson, reading] = [html("p", { class: "lesson" }), html("b")];
  const bar = html("div", { class: "slide limit" }, slider, reading);

  function sync(panel, components) {
    const limit = limits[panel];
    chips.forEach((chip, n) => (chip.ariaPressed = names[n] === panel));
    setText(lesson, limit?.lesson ?? FREE);
    bar.hidden = !limit;
    if (!limit) return;
    const [{ field, stops }, k] = [limit, components.length - 1];
    const gaps = stops.map((stop) => Math.abs(stop - components[k][field]));
    slider.max = stops.length - 1;
    slider.value = gaps.indexOf(Math.min(...gaps));
    slider.oninput = () => {
      actions.change(k, { [field]: stops[slider.valueAsNumber] });
      actions.settle();
    };
    setText(reading, `${field} of ${k}: ${format.number(components[k][field])}`);
    slider.ariaValueText = reading.textContent;
  }
  return { chips, elements: [lesson, bar], sync };
}
