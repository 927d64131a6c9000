"""Fitting for real work: in standard units, from good starts, with covariances that borrow.

Each K is fitted with two kinds of covariance, and BIC keeps one. "shrunk" gives each component
d + 2 rows' worth of the pooled covariance, so that a few rows cannot make a needle. "tied" gives
all components the pooled covariance itself.
"""

import math
from collections.abc import Iterable
from contextlib import closing, suppress

import numpy as np

from hybridlib._kernels.em import Blocks, EMOptions, Parameters
from hybridlib._utils.threads import on_threads
from hybridlib.fitting.criteria import count_parameters, score
from hybridlib.fitting.em import NEGLIGIBLE, Fit, FitError, Run, neighbourly_order, run, to_blocks
from hybridlib.fitting.preparation import Prepared
from hybridlib.fitting.repeats import distinct
from hybridlib.fitting.request import MAX_COMPONENTS, Request
from hybridlib.fitting.results import Candidate, Failure, Sweep
from hybridlib.fitting.samples import WeightedSample, nested_samples
from hybridlib.fitting.starts import Partitions, start_from
from hybridlib.fitting.units import variance_floor

N_INIT = 2  # Random starts, beside the two from Ward's method.
# Starts are compared on a small sample, and the winner is refined on a larger one.
SEARCH_ROWS, REFINE_ROWS = 2_000, 30_000
SEARCH_TOL, REFINE_TOL = 1e-3, 2e-5  # In log-likelihood per row.
MAX_ITER = 500
FINAL_ITER = 10  # On all the rows of a larger table, from a start that is nearly right.
LEAST_ROWS_EACH = 4
GROWTH = 1.2  # Past the last count, K grows by this factor.
TIED = 1e15  # So many prior rows that a component's own count for nothing.


def sweep(table: Prepared, request: Request) -> Sweep:
    """Fit each K that the rows can support, until patience runs out."""
    search = _Search(table, request)
    candidates: list[Candidate] = []
    failures: list[Failure] = []
    with closing(on_threads(search.fit, search.counts, request.n_threads)) as outcomes:
        for K, outcome in zip(search.counts, outcomes, strict=True):
            failures += search.failures[K]
            candidates += [outcome] if outcome else []
            if _has_stalled(candidates, request.patience):
                break
    return Sweep(tuple(candidates), tuple(failures), table.columns)


def extend(found: Sweep, table: Prepared, request: Request) -> Sweep:
    """Let K grow past a sweep's last, in widening steps while BIC improves, then fill in."""

    def with_counts(found: Sweep, counts: Iterable[int], patience: int | None) -> Sweep:
        tried = {fit.mixture.n_components for fit in found.fits}
        wanted = tuple(sorted({min(K, max(limit, last)) for K in counts} - tried))
        if not wanted:
            return found
        more = sweep(table, request._replace(counts=wanted, patience=patience))
        both = sorted(
            found._candidates + more._candidates, key=lambda c: c.fit.mixture.n_components
        )
        return Sweep(tuple(both), found.failures + more.failures, found.columns)

    limit = min(most_components(table), len(distinct(table.standard[:SEARCH_ROWS])) // 2)
    last = found.fits[-1].mixture.n_components
    found = with_counts(found, (math.ceil(last * GROWTH**step) for step in range(1, 20)), 2)
    best = found.best().mixture.n_components
    return with_counts(
        found, range(math.ceil(best / GROWTH), int(best * GROWTH), 1 + best // 50), 4
    )


def most_components(table: Prepared) -> int:
    """Return the largest K that leaves enough rows to estimate the pooled covariance."""
    spare_rows = int(table.n_observations) - table.standard.shape[1]
    return min(spare_rows // LEAST_ROWS_EACH, MAX_COMPONENTS)


def _has_stalled(candidates: list[Candidate], patience: int | None) -> bool:
    scores = [each.score("bic") for each in candidates]
    return bool(scores and patience and len(scores) - 1 - np.argmin(scores) >= patience)


class _Search:
    """What the fits for all K share."""

    def __init__(self, table: Prepared, request: Request) -> None:
        self.table, self.request = table, request
        standard, self.n_rows, self.d = (
            table.standard,
            table.n_observations,
            table.standard.shape[1],
        )
        sizes = (SEARCH_ROWS, REFINE_ROWS)
        self.small, medium = nested_samples(standard, sizes, request.rng(0), table.weights)
        n_distinct = len(distinct(self.small.rows))
        if request.counts[0] > n_distinct:
            raise ValueError(
                f"X has only {n_distinct} distinct rows, too few for {request.counts[0]} "
                "components or clusters. Ask for fewer."
            )
        limit = min(n_distinct, most_components(table))
        self.counts = tuple(K for K in request.counts if limit >= K) or request.counts[:1]
        self.floor = variance_floor(medium.rows, n_distinct)
        self.small_blocks = _blocks(self.small)
        self.medium_blocks = self.small_blocks if medium is self.small else _blocks(medium)
        self.n_medium = float(medium.weights.sum())
        self.all_blocks = None if medium.rows is standard else to_blocks(standard, table.weights)
        self.prior_rows = {"shrunk": self.d + 2.0, "tied": TIED}
        self.failures: dict[int, list[Failure]] = {K: [] for K in self.counts}
        self.partitions = Partitions(
            self.small.rows, self.counts[-1], request.n_init or N_INIT, request.rng(1)
        )

    def fit(self, K: int) -> Candidate | None:
        """Return the best mixture of K components, or None if every start fails."""
        starts = [
            start_from(labels, *self.small, self.floor, self.request.family)
            for labels in self.partitions.into(K)
        ]
        runs = {}
        for covariance in self.prior_rows if K > 1 else ["tied"]:
            if best := self._best_of(starts, self._options(covariance, SEARCH_TOL)):
                runs[covariance] = best
        if not runs:
            return None
        covariance = min(runs, key=lambda name: self._bic(runs[name], name, self.n_medium))
        final = runs[covariance]
        if self.all_blocks is not None:
            options = self._options(covariance, REFINE_TOL)._replace(max_iter=FINAL_ITER)
            try:
                final = self._attempt(self.all_blocks, final.parameters, options, 0)
            except FitError:
                return None
        return self._candidate(final, covariance)

    def _best_of(self, starts: list[Parameters], options: EMOptions) -> Run | None:
        """Run each start a little way, and refine the likeliest that survives."""
        rough = {}
        for index, start in enumerate(starts):
            with suppress(FitError):
                rough[index] = self._attempt(self.small_blocks, start, options, index)
        options = options._replace(tol_per_row=REFINE_TOL)
        for index in sorted(rough, key=lambda index: -rough[index].log_likelihood):
            with suppress(FitError):
                return self._attempt(self.medium_blocks, rough[index].parameters, options, index)
        return None

    def _attempt(self, blocks: Blocks, start: Parameters, options: EMOptions, index: int) -> Run:
        try:
            return run(blocks, start, options)
        except FitError as error:
            K = len(start.weights)
            self.failures[K].append(Failure(K, index, str(error)))
            raise

    def _options(self, covariance: str, tol_per_row: float) -> EMOptions:
        momentum = self.request.momentum is not False
        prior_rows = self.prior_rows[covariance]
        return EMOptions(self.floor, MAX_ITER, 0.0, tol_per_row, NEGLIGIBLE, prior_rows, momentum)

    def _n_parameters(self, fitted: Run, covariance: str, n_rows: float) -> float:
        """Count a covariance only as far as its own rows decide it, beside the pooled one."""
        weights = fitted.parameters.weights
        own = weights * n_rows / (weights * n_rows + self.prior_rows[covariance])
        in_covariances = self.d * (self.d + 1) / 2 * (1 + own @ (1 - weights))
        return round(count_parameters(len(weights), self.d, self.request.family, in_covariances), 6)

    def _bic(self, fitted: Run, covariance: str, n_rows: float) -> float:
        n_parameters = self._n_parameters(fitted, covariance, n_rows)
        return score("bic", fitted.log_likelihood, n_parameters, n_rows)

    def _candidate(self, final: Run, covariance: str) -> Candidate:
        log_likelihood = final.log_likelihood - self.n_rows * self.table.units.log_volume
        mixture = self.table.restore(final.parameters)
        fit = Fit(mixture, log_likelihood, final.n_iter, final.converged)
        n_parameters = self._n_parameters(final, covariance, self.n_rows)
        return Candidate(fit, covariance, n_parameters, self.n_rows, final.icl_penalty)


def _blocks(sample: WeightedSample) -> Blocks:
    order = neighbourly_order(sample.rows)
    return to_blocks(sample.rows[order], sample.weights[order])
