"""EM on one core, against scikit-learn, mclust and studenttmixture.

    python benchmarks/em.py [steps] [mclust] [t] [sweeps]

Each line gives our CPU time, the peer's, their ratio, and how far the log-likelihoods differ.
"""

import argparse
import tempfile
import warnings
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_limits
from timing import cpu_seconds, processor, report, run_r

from hybridlib import Mixture, fit_em, fit_mixtures
from hybridlib._utils.arrays import Array
from hybridlib.fitting import paper_preset
from hybridlib.fitting.request import Request
from hybridlib.fitting.sweep import as_seed
from hybridlib.paper.distributions import draw

ITERATIONS = 100


def problem(n: int, d: int, K: int) -> tuple[Array, Mixture]:
    """Return rows from K overlapping Gaussians, and a start at the first K of them."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, d)) + 3 * rng.normal(size=(K, d))[rng.integers(K, size=n)]
    return X, Mixture(np.full(K, 1 / K), X[:K], [np.diag(X.var(axis=0))] * K)


def scikit_learn(X: Array, start: Mixture, max_iter: int, tol: float) -> GaussianMixture:
    return GaussianMixture(
        start.n_components,
        max_iter=max_iter,
        tol=tol,
        init_params="random_from_data",  # The cheapest; the three arguments below replace it.
        weights_init=start.weights,
        means_init=start.means,
        precisions_init=np.linalg.inv(start.covariances),
    ).fit(X)


def gap(ours: float, theirs: float, n: int) -> str:
    return f"(log-likelihood per row {(ours - theirs) / n:+.0e})"


def steps() -> None:
    for n, d in [(500, 2), (7500, 3)]:
        X, start = problem(n, d, 12)
        ours, fit = cpu_seconds(partial(fit_em, X, start, max_iter=ITERATIONS, tol=0), 20)
        theirs, peer = cpu_seconds(partial(scikit_learn, X, start, ITERATIONS, 0), 3)
        note = gap(fit.log_likelihood, peer.score(X) * n, n)
        report(f"fit_em, n={n}, d={d}, K=12 / scikit-learn", ours, theirs, note)


def mclust() -> None:
    for d in (2, 3, 9):
        X, start = problem(7500, d, 12)
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, name) for name in ("rows.csv", "shares.csv")]
            for path, values in zip(files, (X, start.predict_proba(X)), strict=True):
                np.savetxt(path, values, delimiter=",")
            theirs, count, log_likelihood = map(float, run_r("em.R", *files, ITERATIONS).split())
        work = partial(fit_em, X, start, max_iter=int(count), tol=0, reg_covar=0)
        ours, fit = cpu_seconds(work, 10)
        note = gap(fit.log_likelihood, log_likelihood, len(X))
        report(f"{count:.0f} iterations, n=7500, d={d}, K=12 / meVVV", ours, theirs, note)


def t() -> None:
    from studenttmixture import EMStudentMixture

    for size, d in [("small", 2), ("large", 3)]:
        X, _ = draw("t", size, d, random_state=0)
        peer = EMStudentMixture(6, tol=1e-300, max_iter=ITERATIONS, fixed_df=False, init_type="k++")
        means, scales, weights, _ = peer.initialize_params(X, peer.random_state, "k++")
        start = Mixture(weights, means, scales.transpose(2, 0, 1), np.full(6, peer.start_df_))
        ours, fit = cpu_seconds(partial(fit_em, X, start, max_iter=ITERATIONS, tol=0), 10)
        theirs, (per_row, *_) = cpu_seconds(partial(peer.fitting_restart, X, peer.random_state), 3)
        note = gap(fit.log_likelihood, per_row * len(X), len(X))
        report(f"t mixture, n={len(X)}, d={d}, K=6 / studenttmixture", ours, theirs, note)


def sweeps() -> None:
    for size, d, counts in [("small", 2, tuple(range(1, 26))), ("large", 3, (3, 10, 17))]:
        X, _ = draw("t", size, d, random_state=0)
        work = partial(fit_mixtures, X, counts, preset="paper", random_state=0)
        ours, sweep = cpu_seconds(work, 3)
        reached = dict(zip(counts, sweep.table.log_likelihood, strict=True))
        request = Request(counts, "gaussian", None, None, None, as_seed(0), 1)
        theirs, best = 0.0, dict.fromkeys(counts, -np.inf)
        for start in chain(*paper_preset.random_starts(X, request).values()):
            K = len(start.weights)
            # scikit-learn's tolerance is per row, so this is the paper's relative rule.
            tol = paper_preset.TOL * abs(reached[K]) / len(X)
            work = partial(scikit_learn, X, Mixture(*start[:3]), paper_preset.MAX_ITER, tol)
            seconds, peer = cpu_seconds(work)
            theirs, best[K] = theirs + seconds, max(best[K], peer.score(X) * len(X))
        note = gap(np.mean(list(reached.values())), np.mean(list(best.values())), len(X))
        report(f"sweep of {len(counts)} K, n={len(X)}, d={d} / scikit-learn", ours, theirs, note)


def main() -> None:
    parts = {part.__name__: part for part in (steps, mclust, t, sweeps)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(parts)}")
    warnings.simplefilter("ignore", ConvergenceWarning)
    print(processor())
    with threadpool_limits(1):
        for name in chosen:
            parts[name]()


if __name__ == "__main__":
    main()
