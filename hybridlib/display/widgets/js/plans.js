// From the explorer's state to what it shows: each measure's merges, matrix and verdict.
import { scorer } from "./formulas.js";
import { Integrals } from "./integrals.js";
import { misclassification } from "./matching.js";
import { memory } from "./numerics.js";
import { closest, groupings, pairsOf, rankAll, rankOne } from "./ranking.js";
import { rules } from "./rules.js";

const pathOf = (steps) => steps.map(({ a, b }) => `${a}|${b}`).join(" ");

export class Planner {
  recall = memory();
  scores = new Map();
  finished = new Map();
  score = this.scoreOf.bind(this);

  constructor(model) {
    const { mixture, nodes, floor, truth } = model.get("_data");
    Object.assign(this, { model, truth, total: mixture.weights.length });
    this.compute = scorer(new Integrals(mixture, { ...nodes, rule: rules(nodes) }), floor);
  }

  /** Python supplies the scores of measures that only it can compute. */
  *scoreOf(a, b, measure, bound = false) {
    const { base, scores } = this.model.get("_measures").find(({ name }) => name === measure);
    if (base) return yield* this.scoreOf(a, b, base, bound); // a fitted model's own order
    if (scores) return scores[`${a}|${b}`];
    const key = `${measure} ${a}|${b} ${bound}`;
    if (!this.scores.has(key)) this.scores.set(key, yield* this.compute(a, b, measure, bound));
    return this.scores.get(key);
  }

  /**
   * The fixed merges, then the measure's own: from Python if it has sent them, and else from here.
   * They stop short if scores are unknown.
   */
  *steps(measure, fixed) {
    const path = pathOf(fixed);
    const sent = this.model
      .get("_plans")
      .find((plan) => plan.measure === measure && plan.path === path);
    const known = sent?.steps ?? this.finished.get(`${measure} ${path}`);
    if (known) return known.map((step, n) => ({ ...step, hand: fixed[n]?.hand }));
    const steps = [];
    for (const step of fixed) {
      steps.push({ ...step, value: (yield* this.score(step.a, step.b, measure))?.[0] });
    }
    while (steps.length < this.total - 1) {
      const next = yield* closest(this.score, groupings(this.total, steps).at(-1), measure);
      if (!next) return steps;
      steps.push(next);
    }
    this.finished.set(`${measure} ${path}`, steps);
    return steps;
  }

  /** One measure's side of the picture, with its matrix still blank. */
  pane(measure, side, steps, wanted) {
    const all = groupings(this.total, steps);
    const done = Math.min(wanted, steps.length);
    const rate = (groups) =>
      this.recall(`rate ${groups.join("|")}`, () => misclassification(this.truth.counts, groups));
    const scores = this.truth ? all.map(rate) : [];
    const [groups, before] = [all[done], all[done - 1]];
    const rates = scores.map((score) => score.rate);
    return {
      measure,
      base: this.model.get("_measures").find(({ name }) => name === measure).base ?? measure,
      side,
      steps,
      done,
      groups,
      before,
      next: steps[done],
      pairs: pairsOf(groups),
      score: scores[done],
      rates,
    };
  }

  /** Work out the picture. Yields it, unfinished, whenever more of it is ready, and returns it whole. */
  *picture() {
    const get = (trait) => this.model.get(trait);
    const [fixed, wanted] = [get("_fixed"), this.total - get("n_clusters")];
    const shown = [get("measure"), get("compare")].filter(Boolean);
    const choice = fixed[wanted - 1]?.hand ? fixed[wanted - 1] : null;
    const cards = get("_measures").flatMap(({ name, base }) => (base ? [] : { measure: name }));
    const panes = shown.map((measure, side) => this.pane(measure, side, fixed, wanted));
    const picture = { panes, choice, cards };
    if (wanted <= fixed.length) yield picture;

    for (const [side, measure] of shown.entries())
      panes[side] = this.pane(measure, side, yield* this.steps(measure, fixed), wanted);
    yield picture;
    for (const pane of panes)
      pane.pairs = (yield* rankAll(this.score, pane.groups, pane.measure)) ?? pane.pairs;
    yield picture;
    const groups = choice ? panes[0].before : panes[0].groups;
    for (const card of cards) {
      card.best = yield* closest(this.score, groups, card.measure);
      card.pair = choice ? yield* rankOne(this.score, groups, card.measure, choice) : card.best;
    }
    return { ...picture, whole: true };
  }
}
