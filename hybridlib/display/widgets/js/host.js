// The widget's place on a page: its own styles, the page's theme, and the width on offer.
import { html } from "./dom.js";

function pageIsDark() {
  const book = document.documentElement.dataset.theme;
  const { jpThemeLight, vscodeThemeKind } = document.body.dataset;
  if (book === "dark" || book === "light") return book === "dark";
  if (jpThemeLight) return jpThemeLight === "false";
  if (vscodeThemeKind) return !vscodeThemeKind.includes("light");
  return matchMedia("(prefers-color-scheme: dark)").matches;
}

/**
 * Make a root element inside `el`. A shadow tree keeps out the page's styles, and MathJax.
 * `watch` calls back when the width or theme changes, or one of the model's `traits` does.
 */
export function mount(el, model, kind, label) {
  const root = html("div", { class: `widget ${kind}`, role: "group", "aria-label": label });
  // JupyterLab and the book both have shortcuts on the keys that our controls need.
  const host = html("div", { "data-lm-suppress-shortcuts": "true" });
  host.addEventListener("keydown", (event) => event.stopPropagation());
  host.attachShadow({ mode: "open" }).append(html("style", {}, model.get("_style")), root);
  el.append(host);
  root.classList.toggle("dark", pageIsDark());
  return { root, watch: (traits, update) => watch(root, model, traits, update) };
}

function watch(root, model, traits, update) {
  let width = root.clientWidth;
  const resizes = new ResizeObserver(() => {
    // Redrawing changes the height, which must not happen while sizes are being reported.
    if (root.clientWidth !== width) requestAnimationFrame(() => update());
    width = root.clientWidth;
    if (width) root.style.setProperty("--drawn", `${root.offsetWidth}px`);
  });
  resizes.observe(root);

  const retheme = () => {
    if (root.classList.contains("dark") === pageIsDark()) return;
    root.classList.toggle("dark");
    update();
  };
  const themes = new MutationObserver(retheme);
  for (const node of [document.documentElement, document.body]) {
    themes.observe(node, { attributes: true });
  }
  const scheme = matchMedia("(prefers-color-scheme: dark)");
  scheme.addEventListener("change", retheme);

  const changed = () => update();
  for (const trait of traits) model.on(`change:${trait}`, changed);
  update();
  return () => {
    resizes.disconnect();
    themes.disconnect();
    scheme.removeEventListener("change", retheme);
    for (const trait of traits) model.off(`change:${trait}`, changed);
  };
}

export const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce), print").matches;

/** Call `settle` before the page is printed. Returns the function that stops listening. */
export function beforePrint(settle) {
  const print = matchMedia("print");
  const changed = () => print.matches && settle();
  addEventListener("beforeprint", settle);
  print.addEventListener("change", changed);
  return () => {
    removeEventListener("beforeprint", settle);
    print.removeEventListener("change", changed);
  };
}

/** Set several traits, and send them to the kernel as one change. */
export function save(model, changes) {
  for (const [name, value] of Object.entries(changes)) model.set(name, value);
  model.save_changes();
}
