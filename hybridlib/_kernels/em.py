"""The compiled EM loop, for Gaussian and Student's t components in any dimension.

Rows come in blocks of LANES, which pass through the E-step as one vector. Densities are kept
as base-2 logarithms, because powers of two are the cheapest to compute.

`textbook.em` is the Gaussian case in plain NumPy. The t case follows Peel and McLachlan
(2000). Read `run_em` first. Its helpers are few and long, and none calls a long one, because numba
compiles a helper again within each function above it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._kernels.normaliser import log_normaliser
from hybridlib._kernels.simd import (
    SUM_LANES,
    accumulate,
    any_greater,
    clear,
    exp2,
    load,
    log2,
    log2_1p,
    maximum,
    minimum,
    scratch,
    splat,
    store,
)
from hybridlib._utils.arrays import Array

RUNNING, CONVERGED, OUT_OF_ITERATIONS, SINGULAR, NOT_FINITE = range(5)
MIN_DOF, MAX_DOF = 1.0, 200.0
LOG_2 = math.log(2)
EMPTY = 1e-100  # A component with less than this share of the rows stays where it is.
# Momentum starts once a step gains less log-likelihood per row than this.
MOMENTUM_THRESHOLD = 4e-3
EPSILON = float(np.finfo(np.float64).eps)
# The first slots of a component's sums. Its first and second moments follow them.
# They are numpy integers, since numba compiles a helper anew for each Python constant.
MASS, WEIGHTED_MASS, DOF_SCORE, MOMENTS = np.arange(4)
LOG_LIKELIHOOD, ICL_PENALTY = np.arange(2)
# How far one run has come. It starts as zeros.
STATE = np.dtype(
    [
        ("status", np.intp),
        ("n_iter", np.intp),
        ("n_extrapolated", np.intp),  # How many steps in a row momentum has lengthened.
        ("log_likelihood", float),
        ("icl_penalty", float),  # Minus the sum of the rows' largest log responsibilities.
    ]
)

_log_normaliser = inlined(log_normaliser)


class Blocks(NamedTuple):
    """Rows laid out for the E-step."""

    values: Array  # (blocks, d, LANES)
    weights: Array  # (blocks, LANES); 0 for the padding of the last block
    total_weight: float


class Parameters(NamedTuple):
    """A mixture that EM updates in place."""

    weights: Array  # (K,)
    means: Array  # (K, d)
    covariances: Array  # (K, d, d)
    dof: Array  # (K,), or empty for Gaussians


class EMOptions(NamedTuple):
    """How EM updates the covariances, and when it stops."""

    floor: Array  # (d, d), added to every covariance
    max_iter: int
    tol: float  # Stop at a change below this share of the log-likelihood...
    tol_per_row: float = 0.0  # ...or below this much per row.
    negligible: float = -math.inf  # Skip responsibilities below weight * 2**negligible.
    prior_rows: float = 0.0  # How many rows' worth of the pooled covariance each component gets.
    momentum: bool = False  # Extrapolate while EM is slow, for as long as the likelihood rises.


class Whitened(NamedTuple):
    """The parameters, as the E-step reads them."""

    whiteners: Array  # (K, d, d): the inverse Cholesky factors, scaled
    shifts: Array  # (K, d): the origin, whitened
    log_peaks: Array  # (K,): log2 of the weighted density at the mean
    cutoffs: Array  # (K,): how far below a row's best component a component still counts


class Workspace(NamedTuple):
    """What the E-step writes. The first three describe one block."""

    active: Any  # (K,) unsigned: the components that count
    joint: Array  # (K, LANES): log2 weighted densities, then the densities relative to the best
    scaled_mahalanobis: Array  # (2, K, LANES): 1 + squared distance / dof, and its log2
    sums: Array  # (K, slots, SUM_LANES)
    totals: Array  # (2, SUM_LANES): LOG_LIKELIHOOD and ICL_PENALTY


@kernel
def run_em(
    blocks: Blocks,
    runs: Array,
    states: Any,
    history: Array,
    mixture: Parameters,
    options: EMOptions,
    whitened: Whitened,
    work: Workspace,
    budget: int,
) -> bool:
    """Take each row of `runs` from its start to its end, in place. Return whether all have ended.

    It returns after `budget` passes over the rows, so that Python can notice Ctrl-C. Call it
    again with the same arguments, and it goes on as if it had not stopped.

    A row of `runs` holds the parameters end to end, as do the three rows of `history`: the
    memory behind `mixture`, the last M-step's result, and its change since the one before.
    """
    d, is_student_t = mixture.means.shape[1], len(mixture.dof) > 0
    least_change = options.tol_per_row * blocks.total_weight
    slow_change = MOMENTUM_THRESHOLD * blocks.weights.size
    for run in range(len(runs)):
        state = states[run]
        while state.status == RUNNING:
            if budget == 0:
                return False
            budget -= 1
            if state.n_iter == 0:
                state.log_likelihood = -math.inf
                for i in range(runs.shape[1]):
                    history[0, i] = history[1, i] = runs[run, i]

            valid = _whiten(mixture, options.negligible, whitened)
            # Constant arguments give the commonest cases their own copies, with loops unrolled.
            if valid and d == 2 and not is_student_t:
                _expect(blocks, mixture, whitened, work, np.intp(2), np.bool_(False))
            elif valid and d == 3 and not is_student_t:
                _expect(blocks, mixture, whitened, work, np.intp(3), np.bool_(False))
            elif valid:
                _expect(blocks, mixture, whitened, work, d, is_student_t)
            current = LOG_2 * _total(work.totals, LOG_LIKELIHOOD)
            if state.n_extrapolated > 0 and not (valid and current >= state.log_likelihood):
                state.n_extrapolated = 0  # Momentum overshot, so take the plain step instead.
                _extrapolate(history, 0.0)
                continue

            # An extrapolated step goes as far as several plain ones. Only a plain one can stop.
            change = abs(current - state.log_likelihood) / (1 + state.n_extrapolated / 3)
            settled = change < options.tol * abs(current) or change < least_change
            state.log_likelihood = current
            state.icl_penalty = LOG_2 * _total(work.totals, ICL_PENALTY)
            if not (valid and math.isfinite(current)):
                state.status = NOT_FINITE if valid else SINGULAR
            elif settled and state.n_extrapolated == 0:
                state.status = CONVERGED
            elif state.n_iter == options.max_iter:
                state.status = OUT_OF_ITERATIONS
            else:
                n_rows = _maximise(mixture, work.sums)
                _regularise(mixture, options.floor, options.prior_rows, n_rows)
                state.n_iter += 1
                if options.momentum:
                    is_slow = state.n_extrapolated > 0 or change < slow_change
                    go_on = is_slow and not settled and state.n_iter < options.max_iter
                    state.n_extrapolated = state.n_extrapolated + 1 if go_on else 0
                    _record_step(history)
                    _extrapolate(history, state.n_extrapolated / (state.n_extrapolated + 2))
                continue
            for i in range(runs.shape[1]):
                runs[run, i] = history[0, i]
    return True


@inlined
def _whiten(mixture: Parameters, negligible: float, out: Whitened) -> bool:
    """Turn the parameters into what the E-step reads. Return False if they are not valid."""
    weights, means, covariances, dofs = mixture
    whiteners, shifts, log_peaks, cutoffs = out
    K, d = means.shape
    for k in range(K):
        dof = dofs[k] if len(dofs) else math.inf
        if weights[k] <= 0 or dof <= 0 or not _invert_cholesky(covariances[k], whiteners[k]):
            return False
        # The scale makes a whitened row's squared length the very term that the E-step needs.
        scale = math.sqrt(1 / dof if len(dofs) else 0.5 / LOG_2)
        log_weight, log_diagonal = math.log(weights[k]), 0.0
        for i in range(d):
            log_diagonal += math.log(whiteners[k, i, i])
            shift = 0.0
            for j in range(i + 1):
                whiteners[k, i, j] *= scale
                shift -= whiteners[k, i, j] * means[k, j]
            shifts[k, i] = shift
        log_peaks[k] = (log_weight + log_diagonal + _log_normaliser(dof, d)) / LOG_2
        cutoffs[k] = negligible + log_weight / LOG_2
    return True


@inlined
def _invert_cholesky(matrix: Array, out: Array) -> bool:
    """Write the inverse of the lower Cholesky factor into `out`. Return False if there is none."""
    d = len(matrix)
    for i in range(d):
        for j in range(i + 1):
            value = matrix[i, j]
            for m in range(j):
                value -= out[i, m] * out[j, m]
            if j < i:
                out[i, j] = value * out[j, j]
            elif value > 16 * EPSILON * matrix[i, i]:  # Anything less is rounding error.
                out[i, i] = 1 / math.sqrt(value)
            else:
                return False
    for i in range(d):
        for j in range(i):
            value = 0.0
            for m in range(j, i):
                value -= out[i, m] * out[m, j]
            out[i, j] = value * out[i, i]
    return True


@inlined
def _expect(
    blocks: Blocks,
    mixture: Parameters,
    whitened: Whitened,
    work: Workspace,
    d: int,
    is_student_t: bool,
) -> None:
    """The E-step: fill the workspace's sums and totals."""
    values, row_weights, _ = blocks
    whiteners, shifts, log_peaks, cutoffs = whitened
    active, joint, scaled_mahalanobis, sums, totals = work
    means, dof = mixture.means, mixture.dof
    clear(sums)
    clear(totals)
    for block in range(len(values)):
        # Each component's log2 weighted density, and each row's largest.
        best = splat(-math.inf)
        for k in range(len(means)):
            log_joint = splat(0.0 if is_student_t else log_peaks[k])
            for i in range(d):
                coordinate = splat(shifts[k, i])
                for j in range(i + 1):
                    coordinate += load(values, (block, j)) * whiteners[k, i, j]
                log_joint -= coordinate * coordinate
            if is_student_t:  # So far it is minus the squared distance over dof.
                distance = minimum(0.0 - log_joint, 1e300)
                log_scaled = log2_1p(distance)
                store(scaled_mahalanobis, (0, k), distance + 1.0)
                store(scaled_mahalanobis, (1, k), log_scaled)
                log_joint = log_peaks[k] - log_scaled * ((dof[k] + d) / 2)
            store(joint, (k,), log_joint)
            best = maximum(log_joint, best)

        # The components that matter to any row of the block.
        n_active = 0
        for k in range(len(means)):
            active[n_active] = k
            n_active += any_greater(load(joint, (k,)) - best, cutoffs[k])

        # The mixture's density, relative to the best component's.
        total = splat(0.0)
        for slot in range(n_active):
            relative = exp2(load(joint, (active[slot],)) - best)
            store(joint, (active[slot],), relative)
            total += relative
        weight, log_total = load(row_weights, (block,)), log2(total)
        accumulate(totals, (LOG_LIKELIHOOD,), weight * (best + log_total))
        accumulate(totals, (ICL_PENALTY,), weight * log_total)

        share = weight / total
        for slot in range(n_active):
            component = active[slot]
            weighted_resp = load(joint, (component,)) * share
            if is_student_t:  # The farther a row, the less it weighs.
                log_scaled = load(scaled_mahalanobis, (1, component))
                accumulate(sums, (component, MASS), weighted_resp)
                accumulate(sums, (component, DOF_SCORE), weighted_resp * log_scaled)
                weighted_resp = weighted_resp / load(scaled_mahalanobis, (0, component))
            _add_moments(values, block, weighted_resp, component, means, sums, d)


@inlined
def _add_moments(
    values: Array, block: int, weighted_resp: Any, k: int, means: Array, sums: Array, d: int
) -> None:
    """Add a block's moments about the current mean, where outliers cost no precision."""
    accumulate(sums, (k, WEIGHTED_MASS), weighted_resp)
    offsets = scratch()
    for i in range(d):
        offsets[i] = load(values, (block, i)) - means[k, i]
        weighted = weighted_resp * offsets[i]
        accumulate(sums, (k, MOMENTS + i), weighted)
        for j in range(i + 1):
            accumulate(sums, (k, _slot(i, j, d)), weighted * offsets[j])


@inlined
def _slot(i: int, j: int, d: int) -> np.integer:
    return MOMENTS + d + (i * (i + 1) >> 1) + j


@inlined
def _total(sums: Array, slot: np.integer) -> float:
    total = 0.0
    for lane in range(SUM_LANES):
        total += sums[slot, lane]
    return total


@inlined
def _maximise(mixture: Parameters, all_sums: Array) -> float:
    """The M-step: turn the sums into new parameters. Return the rows' total weight."""
    weights, means, covariances, dof = mixture
    K, d = means.shape
    mass_slot = MASS if len(dof) else WEIGHTED_MASS
    n_rows = 0.0
    for k in range(K):
        n_rows += _total(all_sums[k], mass_slot)
    for k in range(K):
        sums = all_sums[k]
        mass, weighted_mass = _total(sums, mass_slot), _total(sums, WEIGHTED_MASS)
        weights[k] = mass / n_rows
        if not weights[k] > EMPTY:
            weights[k] = EMPTY
            continue
        factor = 1 / mass
        if len(dof):
            ratio = (dof[k] + d) / dof[k]
            factor *= ratio
            log_scaled = LOG_2 * _total(sums, DOF_SCORE) / mass
            score = math.log(ratio) - log_scaled - weighted_mass * factor
            dof[k] = _solve_dof(_digamma_gap((dof[k] + d) / 2) - 1 - score)
        for i in range(d):
            step = _total(sums, MOMENTS + i) / weighted_mass
            means[k, i] += step
            for j in range(i + 1):
                scatter = _total(sums, _slot(i, j, d)) - step * _total(sums, MOMENTS + j)
                covariances[k, i, j] = scatter * factor
    return n_rows


@inlined
def _regularise(mixture: Parameters, floor: Array, prior_rows: float, n_rows: float) -> None:
    """Shrink the covariances toward their weighted mean, add the floor, and fill both halves."""
    weights, means, covariances, _ = mixture
    K, d = means.shape
    for i in range(d):
        for j in range(i + 1):
            pooled = 0.0
            for k in range(K):
                pooled += weights[k] * covariances[k, i, j]
            for k in range(K):
                if weights[k] > EMPTY:
                    mass = weights[k] * n_rows
                    own = mass / (mass + prior_rows)
                    value = own * covariances[k, i, j] + (1 - own) * pooled
                    covariances[k, i, j] = covariances[k, j, i] = value + floor[i, j]


@inlined
def _record_step(history: Array) -> None:
    for i in range(history.shape[1]):
        history[2, i] = history[0, i] - history[1, i]
        history[1, i] = history[0, i]


@inlined
def _extrapolate(history: Array, share: float) -> None:
    """Set the parameters to the last M-step's result, moved on by a share of its progress."""
    for i in range(history.shape[1]):
        history[0, i] = history[1, i] + share * history[2, i]


@inlined
def _digamma_gap(x: float) -> float:
    """Return log(x) - digamma(x), which falls from infinity to 0."""
    far, steps = x, 0.0
    while far < 10:  # The series is accurate from here on.
        steps += 1 / far
        far += 1
    r = 1 / (far * far)
    series = 0.5 / far + r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r / 132))))
    return series + steps - math.log(far / x)


@inlined
def _solve_dof(gap: float) -> float:
    """Solve _digamma_gap(dof / 2) = gap, within the bounds on the degrees of freedom."""
    gap = gap if gap > 0.5 / MAX_DOF else 0.5 / MAX_DOF
    dof, ratio = 1 / gap, 2.0
    # The function is close to 1 / dof, so each step gains a digit or more.
    while abs(ratio - 1) > 1e-12 and dof > MIN_DOF / 10:
        ratio = _digamma_gap(dof / 2) / gap
        dof *= ratio
    return MIN_DOF if dof < MIN_DOF else MAX_DOF if dof > MAX_DOF else dof
