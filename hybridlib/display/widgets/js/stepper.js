// The EM stepper. Its state is the starting means and the number of half steps taken from them:
// an odd number ends on an E-step, an even number on an M-step.
import { chart, clipped, extent, polyline } from "./axes.js";
import { button, enable } from "./buttons.js";
import { legible, paint } from "./colours.js";
import { ARROWS, draggable, html, setText, svg } from "./dom.js";
import { eStep, outline, runEM, startAt } from "./em.js";
import * as format from "./format.js";
import { beforePrint, mount, prefersStill, save } from "./host.js";
import { clamp, range } from "./numerics.js";

const BESIDE = 560; // the least width, in pixels, at which the curve goes beside the plot
const KEY_STEP = 8; // pixels
const KEPT_RUNS = 5;
const LOWER = 0.01; // a log-likelihood this far below another, for each point, is another maximum

const score = (logLikelihood) => logLikelihood.toFixed(1).replace("-", "−");

/** A slice of the disc at (x, y), between two shares of a full turn. */
function slice([x, y], r, from, to) {
  if (to - from < 0.02) return "";
  if (to - from > 0.98)
    return `M${x - r},${y}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
  const rim = (turn) => [
    x + r * Math.sin(2 * Math.PI * turn),
    y - r * Math.cos(2 * Math.PI * turn),
  ];
  return `M${x},${y}L${rim(from)}A${r},${r} 0 ${Number(to - from > 0.5)} 1 ${rim(to)}z`;
}

class Stepper {
  earlier = []; // the log-likelihoods of runs from other starts
  timer = null;

  constructor(model, root) {
    Object.assign(this, { model, root, data: model.get("_data") });
    this.starts = Object.entries(this.data.starts).map(([name, means]) =>
      Object.assign(
        button(name, () => this.restart(means)),
        { means },
      ),
    );
    const [good] = Object.values(this.data.starts);
    this.best = good ? this.runFrom(good).at(-1).logLikelihood : -Infinity;
    this.halves = ["E-step", "M-step"].map((name) => button(name, this.step));
    this.runner = button("Run", this.play);
    this.plot = svg("svg", {
      role: "img",
      "aria-label": "The points, and each component’s ellipse",
    });
    this.stack = html("div", { class: "stack" }, this.plot);
    this.handles = model.get("_means").map((_, k) => this.handle(k));
    this.stack.append(...this.handles);
    this.curve = svg("svg", { role: "img", "aria-label": "The log-likelihood at each iteration" });
    this.figures = html("div", { class: "figures" }, this.stack, this.curve);
    this.caption = html("p", { class: "caption", role: "status" });
    const back = button("Back to start", () => this.restart(model.get("_means")));
    root.append(
      html(
        "div",
        { class: "bar" },
        html("span", { class: "joined" }, this.halves, this.runner, back),
        html("span", { class: "chips" }, this.starts, button("Random start", this.shuffle)),
      ),
      this.figures,
      this.caption,
    );
  }

  runFrom(means) {
    return runEM(this.data.points, startAt(means, this.data.covariance), this.data.settings);
  }

  /** The whole run from the current start. It is quick to compute, and shown bit by bit. */
  get run() {
    const means = this.model.get("_means");
    if (String(means) !== this.cached?.key)
      this.cached = { key: String(means), run: this.runFrom(means) };
    return this.cached.run;
  }

  get taken() {
    return this.model.get("_steps");
  }

  get last() {
    return this.run.length * 2 - 2;
  }

  goTo(steps) {
    if (steps >= this.last) this.stop();
    save(this.model, { _steps: Math.min(steps, this.last) });
  }

  step = ({ currentTarget }) => {
    if (currentTarget.ariaDisabled === "true") return;
    this.stop();
    this.goTo(this.taken + 1);
    this.halves[this.taken % 2].focus({ preventScroll: true });
  };

  play = () => {
    if (this.timer) this.stop();
    else if (prefersStill()) this.goTo(this.last);
    else this.advance(this.taken === this.last ? 0 : this.taken + 1);
    this.draw();
  };

  /** Slowly at first, while much changes. */
  advance(steps) {
    this.timer = setTimeout(() => this.advance(steps + 1), Math.max(16, 450 * 0.85 ** steps));
    this.goTo(steps);
  }

  stop() {
    clearTimeout(this.timer);
    this.timer = null;
  }

  restart(means) {
    this.stop();
    if (this.taken > 1 && String(means) !== String(this.model.get("_means")))
      this.earlier = [...this.earlier, this.values()].slice(-KEPT_RUNS);
    save(this.model, { _steps: 0, _means: means });
    this.draw();
  }

  shuffle = () => {
    const rows = [...this.data.points];
    this.restart(this.handles.map(() => rows.splice(Math.random() * rows.length, 1)[0]));
  };

  /** On paper nobody can press Run, so an untouched stepper shows where its starts lead. */
  finishForPrint = () => {
    if (this.taken || this.earlier.length) return;
    for (const { means } of this.starts) {
      this.restart(means);
      this.goTo(this.last);
    }
    this.goTo(this.last);
  };

  /** The mixture and log-likelihood at the start, and after each iteration on show. */
  shown() {
    return this.taken ? this.run.slice(0, 1 + Math.floor(this.taken / 2)) : [this.opening()];
  }

  // Dragging needs only this, and would be slow on many points if it ran EM to the end.
  opening() {
    const mixture = startAt(this.model.get("_means"), this.data.covariance);
    return { mixture, logLikelihood: eStep(this.data.points, mixture).logLikelihood };
  }

  values() {
    return this.shown().map(({ logLikelihood }) => logLikelihood);
  }

  /** Moving a mean starts again from where all the means now are. */
  handle(k) {
    const label = `Mean of component ${k}. Drag it, or use the arrow keys`;
    const element = html(
      "button",
      { type: "button", class: "handle", "aria-label": label },
      String(k),
    );
    const moveTo = ([x, y]) => {
      const { area } = this;
      const mean = [
        area.x.invert(clamp(x, area.left, area.right)),
        area.y.invert(clamp(y, area.top, area.bottom)),
      ];
      this.restart(
        this.shown()
          .at(-1)
          .mixture.map((other, j) => (j === k ? mean : other.mean)),
      );
    };
    draggable(element, this.stack, () => moveTo);
    element.addEventListener("keydown", (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      moveTo(this.spots[k].map((at, i) => at + KEY_STEP * ARROWS[event.key][i]));
    });
    return element;
  }

  draw = () => {
    const [width, shown] = [this.figures.clientWidth, this.shown()];
    const finished = this.taken > 0 && this.taken === this.last;
    if (finished) this.best = Math.max(this.best, shown.at(-1).logLikelihood);
    this.halves.forEach((half, i) => {
      const isNext = !finished && this.taken % 2 === i;
      enable(half, isNext);
      half.classList.toggle("main", isNext);
    });
    setText(this.runner, this.timer ? "Pause" : "Run");
    for (const start of this.starts)
      start.ariaPressed = String(start.means) === String(this.model.get("_means"));
    this.caption.ariaLive = this.timer ? "off" : "polite";
    setText(this.caption, this.commentary(shown, finished));
    this.root.dataset.logLikelihood = shown.at(-1).logLikelihood;
    this.root.ariaBusy = Boolean(this.timer);
    if (!width) return;
    const beside = width >= BESIDE;
    const plotWidth = beside ? Math.round(0.62 * width) : width;
    const height = Math.round(clamp(0.76 * plotWidth, 260, 380));
    this.figures.style.flexDirection = beside ? "row" : "column";
    this.drawPlot(shown, plotWidth, height);
    this.drawCurve(beside ? width - plotWidth - 12 : width, beside ? height : 170);
  };

  commentary(shown, finished) {
    const [now, before] = [1, 2].map((back) => shown.at(-back)?.logLikelihood);
    const iterations = format.count(shown.length - 1, "iteration");
    if (finished && shown.length > this.data.settings.most)
      return `Stopped after ${iterations}, at a log-likelihood of ${score(now)} and still rising slowly.`;
    if (finished && this.best - now > LOWER * this.data.points.length)
      return `Stuck. After ${iterations} the log-likelihood has levelled off at ${score(now)}, but another start reaches ${score(this.best)}. EM only climbs, so it cannot leave a local maximum.`;
    if (finished)
      return `Converged after ${iterations}, at a log-likelihood of ${score(now)}. Drag a mean elsewhere: does EM find its way back?`;
    if (!this.taken)
      return "Drag the numbered means to where EM should start. Then take an E-step.";
    if (this.taken % 2)
      return "E-step: the components stay put, and each point is shared among them by how well each explains it. The slices of a point are its responsibilities.";
    return `M-step: the responsibilities stay put, and each component takes the weight, mean and covariance of its share of the points. The log-likelihood rose by ${format.number(now - before)}.`;
  }

  drawPlot(shown, width, height) {
    const { points, axes, colours } = this.data;
    const area = (this.area = chart(width, height, ...axes));
    const pixel = ([x, y]) => [area.x(x), area.y(y)];
    const colour = (k) => legible(colours[k], this.root);
    const radius = clamp((0.14 * width) / Math.sqrt(points.length), 1.8, 4.5);
    // An M-step leaves the points as the E-step before it coloured them.
    const shares = this.taken
      ? eStep(points, shown[Math.floor((this.taken - 1) / 2)].mixture).responsibilities
      : [points.map(() => 1)];
    const filled = points.map(() => 0);
    const slices = shares.map((share, k) =>
      svg("path", {
        class: "points",
        style: `fill:${this.taken ? colour(k) : "var(--faint)"}`,
        d: points
          .map((point, n) => slice(pixel(point), radius, filled[n], (filled[n] += share[n])))
          .join(""),
      }),
    );
    const { mixture } = shown.at(-1);
    const ellipses = mixture.map((component, k) => [
      svg("path", {
        class: "ellipse",
        stroke: colour(k),
        fill: colour(k),
        d: polyline(outline(component).map(pixel)),
      }),
      svg("path", {
        class: "trail",
        d: polyline(shown.map((each) => pixel(each.mixture[k].mean))),
      }),
    ]);
    this.stack.style = `width:${width}px;height:${height}px`;
    redraw(this.plot, width, height, area.axes, clipped(area, slices, ellipses));
    this.spots = mixture.map(({ mean }) => pixel(mean));
    this.spots.forEach(
      ([x, y], k) => (this.handles[k].style = `left:${x}px;top:${y}px;${paint(colour(k))}`),
    );
  }

  drawCurve(width, height) {
    const values = this.values();
    const runs = [...this.earlier, values];
    const best = Number.isFinite(this.best) ? [this.best] : [];
    const longest = Math.max(5, ...runs.map((run) => run.length - 1));
    const area = chart(
      width,
      height,
      { domain: [-0.04 * longest, 1.04 * longest], label: "iteration", whole: true },
      { domain: extent([...runs.flat(), ...best], 0.1), label: "log-likelihood" },
    );
    const line = (run, kind) =>
      svg("path", { class: kind, d: polyline(run.map((value, n) => [area.x(n), area.y(value)])) });
    const level = best
      .map(area.y)
      .map((y) => [
        svg("path", { class: "best", d: `M${area.left},${y}H${area.right}` }),
        svg("text", { class: "end", x: area.right, y: y - 6 }, "highest known maximum"),
      ]);
    const dots = range(values.length)
      .slice(longest > 25 ? -1 : 0)
      .map((n) =>
        svg("circle", {
          class: "reached",
          cx: area.x(n),
          cy: area.y(values[n]),
          r: n === values.length - 1 ? 4.5 : 2.5,
        }),
      );
    const earlier = this.earlier.map((run) => line(run, "earlier"));
    redraw(this.curve, width, height, area.axes, level, earlier, line(values, "current"), dots);
  }
}

function redraw(figure, width, height, ...children) {
  figure.setAttribute("width", width);
  figure.setAttribute("height", height);
  figure.replaceChildren(...children.flat(Infinity));
}

export function render({ model, el }) {
  const { root, watch } = mount(el, model, "stepper", "EM stepper");
  const stepper = new Stepper(model, root);
  const endings = [
    watch(["_means", "_steps"], stepper.draw),
    beforePrint(stepper.finishForPrint),
    () => stepper.stop(),
  ];
  return () => endings.forEach((end) => end());
}
