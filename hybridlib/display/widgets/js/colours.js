// The book's colours, kept legible on either background.

export const channels = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));

function luminance(hex) {
  const [r, g, b] = channels(hex).map((c) => (c / 255) ** 2.2);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

/** The colour itself, or a lighter tint where it would vanish on a dark page. */
export function legible(hex, root) {
  if (!root.classList.contains("dark") || luminance(hex) > 0.1) return hex;
  const tint = channels(hex).map((c) => Math.round(c + 0.3 * (255 - c)));
  return `#${tint.map((c) => c.toString(16).padStart(2, "0")).join("")}`;
}

/** A style that sets an element's colour, and the ink that reads best on it. */
export const paint = (hex) =>
  `--colour:${hex};--on-colour:${luminance(hex) > 0.18 ? "#000" : "#fff"};`;

/** The colours of clusters 0, 1, 2… with these centres. The twin of cluster_colors in style.py. */
export function clusterColours(centres, palette) {
  const spans = centres[0].map((_, j) => {
    const values = centres.map((centre) => centre[j]);
    return Math.max(...values) - Math.min(...values) || 1;
  });
  const nearestUse = centres.map(() => palette.map(() => Infinity));
  return centres.map((centre, n) => {
    const choice = n < palette.length ? n : nearestUse[n].indexOf(Math.max(...nearestUse[n]));
    centres.forEach((other, i) => {
      const distance = Math.hypot(...other.map((x, j) => (x - centre[j]) / spans[j]));
      nearestUse[i][choice] = Math.min(nearestUse[i][choice], distance);
    });
    return palette[choice];
  });
}
