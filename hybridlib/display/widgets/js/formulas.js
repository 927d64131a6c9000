// The measures. The twin of measures/formulas.py. Each returns its value, then a number that
// orders pairs whose values round to the same, as when Err rounds to 1.

const { exp, log, log1p, max, min } = Math;

const FORMULAS = {
  SE: ({ logOf }) => [-exp(logOf("mixing")), -logOf("mixing")],
  wSE({ weights: [a, b], entropies, logOf }) {
    const [entropyA, entropyB] = entropies();
    const entropyOfSum = entropyA + entropyB - exp(logOf("evenMixing"));
    return [(a + b) * entropyOfSum - (a * entropyA + b * entropyB), -logOf("evenMixing")];
  },
  JS({ weights: [a, b], logOf }) {
    const share = min(a, b) / (a + b);
    const entropyOfShares = -share * log(share) - (1 - share) * log1p(-share);
    return [max(entropyOfShares - exp(logOf("mixing")) / (a + b), 0), -logOf("mixing")];
  },
  Err({ weights: [a, b], logOf }) {
    const logError = logOf("overlap") - log(a + b);
    return [1 - exp(logError), -logError];
  },
  Bhat: ({ weights, logOf }) => [-min(...weights) * logOf("affinity"), 0],
  KLdiv: ({ weights, kls }) => [min(...weights) * kls().reduce((ab, ba) => ab + ba), 0],
  KLinf: ({ weights, kls }) => [min(...weights) * min(...kls()), 0],
};

/**
 * Return `score(a, b, measure, bound)`. With `bound` it gives a quick lower bound on the score,
 * which lets a search pass over pairs without integrating them.
 */
export function scorer(integrals, floor = null) {
  return (a, b, measure, bound = false) =>
    FORMULAS[measure]({
      weights: [integrals.weight(a), integrals.weight(b)],
      entropies: () => [integrals.entropy(a), integrals.entropy(b)],
      kls: () => [integrals.kl(a, b, floor), integrals.kl(b, a, floor)],
      logOf: (name) => (bound ? integrals.bound(a, b, name) : integrals.overlap(a, b, name)),
    });
}
