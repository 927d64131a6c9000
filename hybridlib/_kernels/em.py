"""The compiled EM loop, for Gaussian and Student's t components in any dimension.

Rows come in blocks of LANES, which pass through the E-step as one vector. Densities are kept
as base-2 logarithms, because powers of two are the cheapest to compute.

The whole loop stands in one file, since numba renews its cache only when a kernel's own file
changes. After editing simd.py, delete the __pycache__ folders.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._kernels.simd import (
    SUM_LANES,
    accumulate,
    any_greater,
    exp2,
    load,
    log2,
    maximum,
    scratch,
    splat,
    store,
)
from hybridlib._utils.arrays import Array

CONVERGED, OUT_OF_ITERATIONS, SINGULAR, NOT_FINITE = range(4)
MIN_DOF, MAX_DOF = 1.0, 200.0
LOG_2 = math.log(2)
EMPTY = 1e-100  # A component with less than this share of the rows stays where it is.
MOMENTUM_THRESHOLD = (
    4e-3  # Momentum starts once a step gains less log-likelihood per row than this.
)
EPSILON = float(np.finfo(np.float64).eps)
# The first slots of a component's sums. Its first and second moments follow them.
MASS, PULL, DOF_SCORE, MOMENTS = range(4)
LOG_LIKELIHOOD, ICL_PENALTY = range(2)


class Blocks(NamedTuple):
    """Rows laid out for the E-step."""

    values: Array  # (blocks, d, LANES)
    weights: Array  # (blocks, LANES); 0 for the padding of the last block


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
    momentum: bool = False  # Extrapolate while EM crawls, for as long as the likelihood rises.


class Workspace(NamedTuple):
    """Scratch arrays for EM, which one start after another can use."""

    flat: Array  # The memory behind the Parameters, as one vector
    plain: Array  # The same after the last M-step
    step: Array  # Its change since the M-step before
    whiteners: Array  # (K, d, d): the inverse Cholesky factors, scaled
    shifts: Array  # (K, d): the origin, whitened
    log_peaks: Array  # (K,): log2 of the weighted density at the mean
    cutoffs: Array  # (K,): how far below a row's best component a component still counts
    active: Any  # (K,) unsigned: the components that count in this block
    joint: Array  # (K, LANES): log2 weighted densities, then the densities relative to the best
    stretch: Array  # (K, LANES): 1 + squared distance / dof
    log_stretch: Array  # (K, LANES)
    sums: Array  # (K, slots, SUM_LANES)
    totals: Array  # (2, SUM_LANES): LOG_LIKELIHOOD and ICL_PENALTY


@kernel
def run_em(
    blocks: Blocks,
    starts: Array,
    mixture: Parameters,
    options: EMOptions,
    work: Workspace,
    ends: Array,
) -> None:
    """Run EM on each row of `starts`, in place, and write how it ended in that row of `ends`.

    A row of `starts` is laid out as `work.flat`. A row of `ends` is what `_iterate` returns.
    """
    for s in range(len(starts)):
        for i in range(len(work.flat)):
            work.flat[i] = work.plain[i] = starts[s, i]
        ends[s, 0], ends[s, 1], ends[s, 2], ends[s, 3] = _iterate(blocks, mixture, options, work)
        for i in range(len(work.flat)):
            starts[s, i] = work.flat[i]


@inlined
def _iterate(
    blocks: Blocks, mixture: Parameters, options: EMOptions, work: Workspace
) -> tuple[int, int, float, float]:
    """Run EM in place. Return the status, the iterations, the log-likelihood and ICL's penalty.

    That is minus the sum over rows of the log probability of the most probable component.
    """
    least_change = options.tol_per_row * blocks.weights.sum()
    previous, iteration = -math.inf, 0
    streak = 0  # How many steps in a row have been pushed ahead by momentum.
    while True:
        valid = _prepare(mixture, options.negligible, work)
        if valid:
            _expect(blocks, mixture, work)
        current = LOG_2 * _total(work.totals[LOG_LIKELIHOOD])
        if streak > 0 and not (valid and current >= previous):
            _push(work, 0.0)  # The push overshot, so take the plain step instead.
            streak = 0
            continue
        if not (valid and math.isfinite(current)):
            return NOT_FINITE if valid else SINGULAR, iteration, previous, 0.0
        # A pushed step goes as far as about 1 + streak / 3 plain ones. Only a plain one can stop.
        change = abs(current - previous) / (1 + streak / 3)
        settled = change < max(options.tol * abs(current), least_change)
        if (settled and streak == 0) or iteration == options.max_iter:
            icl_penalty = LOG_2 * _total(work.totals[ICL_PENALTY])
            return CONVERGED if settled else OUT_OF_ITERATIONS, iteration, current, icl_penalty
        _maximise(mixture, options, work)
        previous = current
        iteration += 1
        if options.momentum:
            crawling = streak > 0 or change < MOMENTUM_THRESHOLD * blocks.weights.size
            streak = streak + 1 if crawling and not settled and iteration < options.max_iter else 0
            _remember_step(work)
            _push(work, streak / (streak + 2))


@inlined
def _remember_step(work: Workspace) -> None:
    for i in range(len(work.flat)):
        work.step[i] = work.flat[i] - work.plain[i]
        work.plain[i] = work.flat[i]


@inlined
def _push(work: Workspace, share: float) -> None:
    """Set the parameters to the last M-step's result, moved on by a share of its progress."""
    for i in range(len(work.flat)):
        work.flat[i] = work.plain[i] + share * work.step[i]


@inlined
def _prepare(mixture: Parameters, negligible: float, work: Workspace) -> bool:
    """Turn the parameters into what the E-step reads. Return False if they are not valid."""
    K, d = mixture.means.shape
    for k in range(K):
        whitener = work.whiteners[k]
        if mixture.weights[k] <= 0 or not _invert_cholesky(mixture.covariances[k], whitener):
            return False
        log_weight = math.log(mixture.weights[k])
        log_peak = log_weight + _log_diagonal(whitener)
        # The scale makes a whitened row's squared length the very term that the E-step needs.
        if len(mixture.dof):
            dof = mixture.dof[k]
            if dof <= 0:
                return False
            log_peak += math.lgamma((dof + d) / 2) - math.lgamma(dof / 2)
            log_peak -= d / 2 * math.log(dof * math.pi)
            scale = math.sqrt(1 / dof)
        else:
            log_peak -= d / 2 * math.log(2 * math.pi)
            scale = math.sqrt(0.5 / LOG_2)
        for i in range(d):
            work.shifts[k, i] = 0.0
            for j in range(i + 1):
                whitener[i, j] *= scale
                work.shifts[k, i] -= whitener[i, j] * mixture.means[k, j]
        work.log_peaks[k] = log_peak / LOG_2
        work.cutoffs[k] = negligible + log_weight / LOG_2
    return True


@inlined
def _log_diagonal(matrix: Array) -> float:
    total = 0.0
    for i in range(len(matrix)):
        total += math.log(matrix[i, i])
    return total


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


@kernel
def _expect(blocks: Blocks, mixture: Parameters, work: Workspace) -> None:
    """The E-step: fill the workspace's sums and totals."""
    work.sums.fill(0.0)
    work.totals.fill(0.0)
    d, heavy = mixture.means.shape[1], len(mixture.dof) > 0
    # Constant arguments give the commonest cases their own copies, with the loops unrolled.
    if d == 2 and not heavy:
        _expect_blocks(blocks, mixture, work, np.intp(2), np.bool_(False))
    elif d == 3 and not heavy:
        _expect_blocks(blocks, mixture, work, np.intp(3), np.bool_(False))
    else:
        _expect_blocks(blocks, mixture, work, d, heavy)


@inlined
def _expect_blocks(
    blocks: Blocks, mixture: Parameters, work: Workspace, d: int, heavy: bool
) -> None:
    for block in range(len(blocks.values)):
        best = _log_joints(blocks.values, block, mixture, work, d, heavy)
        n_active = _find_active(best, work)
        total = splat(0.0)
        for slot in range(n_active):
            k = work.active[slot]
            relative = exp2(load(work.joint, (k,)) - best)
            store(work.joint, (k,), relative)
            total += relative
        weight, log_total = load(blocks.weights, (block,)), log2(total)
        accumulate(work.totals, (LOG_LIKELIHOOD,), weight * (best + log_total))
        accumulate(work.totals, (ICL_PENALTY,), weight * log_total)
        share = weight / total
        for slot in range(n_active):
            k = work.active[slot]
            pull = load(work.joint, (k,)) * share
            if heavy:
                pull = _discount_far_rows(pull, k, work)
            _add_moments(blocks.values, block, pull, k, mixture.means, work.sums, d)


@inlined
def _log_joints(
    values: Array, block: int, mixture: Parameters, work: Workspace, d: int, heavy: bool
) -> Any:
    """Store each component's log2 weighted density in a block, and return each row's largest."""
    best = splat(-math.inf)
    for k in range(len(mixture.means)):
        # One subtraction serves both families: from the peak, or from -1 to give -stretch.
        joint = splat(-1.0 if heavy else work.log_peaks[k])
        for i in range(d):
            whitened = splat(work.shifts[k, i])
            for j in range(i + 1):
                whitened += load(values, (block, j)) * work.whiteners[k, i, j]
            joint -= whitened * whitened
        if heavy:
            stretch = 0.0 - joint
            log_stretch = log2(stretch)
            store(work.stretch, (k,), stretch)
            store(work.log_stretch, (k,), log_stretch)
            joint = work.log_peaks[k] - log_stretch * ((mixture.dof[k] + d) / 2)
        store(work.joint, (k,), joint)
        best = maximum(joint, best)
    return best


@inlined
def _find_active(best: Any, work: Workspace) -> int:
    """List the components that matter to any row of the block, and return how many there are."""
    n_active = 0
    for k in range(len(work.cutoffs)):
        work.active[n_active] = k
        n_active += any_greater(load(work.joint, (k,)) - best, work.cutoffs[k])
    return n_active


@inlined
def _discount_far_rows(responsibility: Any, k: int, work: Workspace) -> Any:
    """Return the weights with which rows pull on a t component: the farther, the less."""
    accumulate(work.sums, (k, MASS), responsibility)
    accumulate(work.sums, (k, DOF_SCORE), responsibility * load(work.log_stretch, (k,)))
    return responsibility / load(work.stretch, (k,))


@inlined
def _add_moments(
    values: Array, block: int, pull: Any, k: int, means: Array, sums: Array, d: int
) -> None:
    """Add a block's moments about the current mean, where outliers cost no precision."""
    accumulate(sums, (k, PULL), pull)
    offsets = scratch()
    for i in range(d):
        offsets[i] = load(values, (block, i)) - means[k, i]
        pulled = pull * offsets[i]
        accumulate(sums, (k, MOMENTS + i), pulled)
        for j in range(i + 1):
            accumulate(sums, (k, _slot(i, j, d)), pulled * offsets[j])


@inlined
def _slot(i: int, j: int, d: int) -> int:
    return MOMENTS + d + (i * (i + 1) >> 1) + j


@inlined
def _total(lanes: Array) -> float:
    total = 0.0
    for lane in range(SUM_LANES):
        total += lanes[lane]
    return total


@kernel
def _maximise(mixture: Parameters, options: EMOptions, work: Workspace) -> None:
    """The M-step: turn the sums into new parameters."""
    K = len(mixture.weights)
    mass_slot = MASS if len(mixture.dof) else PULL
    n_rows = 0.0
    for k in range(K):
        n_rows += _total(work.sums[k, mass_slot])
    for k in range(K):
        mass = _total(work.sums[k, mass_slot])
        mixture.weights[k] = max(mass / n_rows, EMPTY)
        if mixture.weights[k] > EMPTY:
            _update_component(mixture, k, work.sums[k], mass)
    _regularise(mixture, options, n_rows)


@inlined
def _update_component(mixture: Parameters, k: int, sums: Array, mass: float) -> None:
    d = mixture.means.shape[1]
    pull = _total(sums[PULL])
    factor = 1 / mass
    if len(mixture.dof):
        dof = mixture.dof[k]
        factor *= (dof + d) / dof
        score = math.log((dof + d) / dof) - LOG_2 * _total(sums[DOF_SCORE]) / mass - pull * factor
        mixture.dof[k] = _solve_dof(_digamma_gap((dof + d) / 2) - 1 - score)
    for i in range(d):
        step = _total(sums[MOMENTS + i]) / pull
        mixture.means[k, i] += step
        for j in range(i + 1):
            scatter = _total(sums[_slot(i, j, d)]) - step * _total(sums[MOMENTS + j])
            mixture.covariances[k, i, j] = scatter * factor


@inlined
def _regularise(mixture: Parameters, options: EMOptions, n_rows: float) -> None:
    """Shrink the covariances toward their weighted mean, add the floor, and fill both halves."""
    K, d = mixture.means.shape
    covariances = mixture.covariances
    for i in range(d):
        for j in range(i + 1):
            pooled = 0.0
            for k in range(K):
                pooled += mixture.weights[k] * covariances[k, i, j]
            for k in range(K):
                if mixture.weights[k] > EMPTY:
                    mass = mixture.weights[k] * n_rows
                    own = mass / (mass + options.prior_rows)
                    value = own * covariances[k, i, j] + (1 - own) * pooled
                    covariances[k, i, j] = covariances[k, j, i] = value + options.floor[i, j]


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
    dof = 1 / max(gap, 0.5 / MAX_DOF)
    for _ in range(12):  # The function is close to 1 / dof, so each step gains a digit or more.
        dof *= _digamma_gap(dof / 2) / max(gap, 0.5 / MAX_DOF)
    return min(max(dof, MIN_DOF), MAX_DOF)
