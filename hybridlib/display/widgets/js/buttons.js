// The buttons that the widgets share.
import { html, svg } from "./dom.js";

const ICONS = {
  back: "M4 3h2v10H4zM13 3v10L6.5 8z",
  forward: "M10 3h2v10h-2zM3 3v10l6.5-5z",
  play: "M4 2v12l10-6z",
  pause: "M3.5 3h3v10h-3zM9.5 3h3v10h-3z",
};

export const icon = (name) =>
  svg(
    "svg",
    { viewBox: "0 0 16 16", width: 15, height: 15, "aria-hidden": true },
    svg("path", { d: ICONS[name] }),
  );

/** A button with `label` on it, or with a `picture` that `label` describes. */
export function button(label, onclick, picture = null) {
  const described = picture && { "aria-label": label, title: label };
  return html(
    "button",
    { type: "button", class: "control", onclick, ...described },
    picture ?? label,
  );
}

// A disabled button would drop the keyboard's focus, just when the reader reaches the last step.
export const enable = (control, on) => control.setAttribute("aria-disabled", !on);

export function showPlaying(play, playing) {
  play.ariaLabel = play.title = playing ? "Pause" : "Play";
  play.querySelector("path").setAttribute("d", playing ? ICONS.pause : ICONS.play);
}
