// Numbers as a reader would write them.

const minus = (text) => text.replaceAll("-", "−");

/** "4×10⁻¹⁴" for "4e-14". */
const powerOfTen = (text) =>
  minus(
    text.replace(
      /e\+?(.*)/,
      (_, power) => `×10${[...power].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`,
    ),
  );

export function number(x, digits = 3) {
  if (x === undefined) return "…";
  if (!Number.isFinite(x)) return minus(String(x).replace("Infinity", "∞"));
  if (x === 0) return "0";
  const size = Math.abs(x);
  if (size < 1e-3 || size >= 1e5) return powerOfTen(x.toExponential(size < 1e-9 ? 0 : 1));
  return minus(size >= 10 ** (digits - 1) ? x.toFixed(0) : x.toPrecision(digits));
}

/** A measure's value. Err crowds up against 1, where three digits would hide the differences. */
export function value(x, measure) {
  if (measure === "JS" && Math.abs(x) < 1e-14) return "0"; // what rounding leaves of a difference
  if (measure !== "Err" || !(x > 0.99)) return number(x);
  return x < 0.9999 ? x.toFixed(4) : "≈ 1";
}

/** The same in full, for a tooltip. */
export const exact = (x, measure) =>
  measure === "Err" && x > 0.9999 && x < 1 ? `${number(1 - x)} below 1` : number(x, 6);

/** An axis label: as many digits as tell it from its neighbours, `step` away. */
export function tick(x, step) {
  if (Math.abs(x) < step / 2) return "0";
  const digits = Math.floor(Math.log10(Math.abs(x))) - Math.floor(Math.log10(step)) + 1;
  const rounded = Number(x.toPrecision(Math.min(17, Math.max(1, digits))));
  return powerOfTen(step >= 1e5 || Math.abs(x) < 1e-3 ? rounded.toExponential() : String(rounded));
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;

export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

const SUFFIXES = { one: "st", two: "nd", few: "rd", other: "th" };
const ordinals = new Intl.PluralRules("en", { type: "ordinal" });
export const ordinal = (n) => n + SUFFIXES[ordinals.select(n)];

export const list = (items) => new Intl.ListFormat("en-GB").format(items);
