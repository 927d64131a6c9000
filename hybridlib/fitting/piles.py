"""Values piled at a limit or at zero, treated as censored.

A detector reports everything below its limit as the limit. A Gaussian component would collapse
onto that pile and pass for a cluster. So each piled value is replaced by a draw from where it may
have been: a half-normal tail beyond the limit, as high as the density just inside it. That is one
imputation step of stochastic EM for censored data.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridlib._utils.arrays import Array

LEAST_ROWS = 10
EXCESS = 5  # A pile holds this many times the rows of the values beside it.
NEIGHBOURS = 8  # The values beside it. A column with fewer is a code or a rating.
MAX_ROWS = 30_000


class Pile(NamedTuple):
    """Many rows on one value of a column."""

    column: int
    value: float
    side: int  # -1 at the column's minimum, 1 at its maximum, 0 for a pile of zeros inside it
    deviation: float


def find_piles(rows: Array, rng: np.random.Generator) -> list[Pile]:
    """Return the piles at each column's minimum, at its maximum and at zero.

    >>> rng = np.random.default_rng(0)
    >>> (pile,) = find_piles(np.maximum(rng.normal(size=(5000, 1)), 0), rng)
    >>> pile.value, pile.side, round(pile.deviation)
    (0.0, -1, 1)
    """
    if len(rows) > MAX_ROWS:
        rows = rows[rng.choice(len(rows), MAX_ROWS, replace=False)]
    piles = []
    for j, column in enumerate(rows.T):
        values, counts = np.unique(column, return_counts=True)
        if len(values) <= NEIGHBOURS:
            continue
        sides = {int(at): 0 for at in np.flatnonzero(values == 0)} | {0: -1, len(values) - 1: 1}
        for at, side in sides.items():
            if counts[at] >= LEAST_ROWS and (deviation := _deviation(values, counts, at, side)):
                piles.append(Pile(j, float(values[at]), side, deviation))
    return piles


def spread_piles(rows: Array, piles: list[Pile], rng: np.random.Generator) -> Array:
    """Return the rows, with a draw in place of each piled value."""
    spread = rows.copy() if piles else rows
    for column, value, side, deviation in piles:
        piled = rows[:, column] == value
        draws = rng.normal(0, deviation, piled.sum())
        spread[piled, column] += side * np.abs(draws) if side else draws
    return spread


def _deviation(values: Array, counts: NDArray[np.intp], at: int, side: int) -> float:
    """Return the deviation that levels a pile with the rows beside it, or 0 if it is no pile."""
    distances = np.abs(values - values[at])
    order = distances.argsort()[1:]
    if counts[at] < EXCESS * counts[order[:NEIGHBOURS]].max():
        return 0.0
    beside = counts[order].cumsum()
    last = max(np.searchsorted(beside, min(counts[at], beside[-1] / 4)), NEIGHBOURS - 1)
    # Measured from the nearest other value, so that a gap beside the pile stays a gap.
    span = distances[order[last]] - distances[order[0]]
    return float(np.sqrt(2 / np.pi) * span * counts[at] / beside[last])
