"""How much evidence each row is, when rows are weighted or repeated.

Coarse measurements repeat by chance, and each repeat is then an observation. Fine ones do not, so
a repeated row is a copy, as after a join or a bootstrap. Counting copies as observations would
make every chance clump look significant.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hybridlib._utils.arrays import Array
from hybridlib.fitting.units import FEW_POINTS, TAIL


def check_weights(sample_weight: ArrayLike | None, n_rows: int) -> Array | None:
    """Return the weights as floats, if there is a usable one for each row."""
    if sample_weight is None:
        return None
    try:
        weights = np.asarray(sample_weight, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError("sample_weight is not numeric. Give a number for each row.") from None
    if weights.shape != (n_rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}, but X has {n_rows} rows.")
    for row in np.flatnonzero(~np.isfinite(weights) | (weights < 0)):
        raise ValueError(
            f"sample_weight is {weights[row]} in row {row} (counting from 0). "
            "Give finite weights of at least 0."
        )
    if not weights.any():
        raise ValueError("sample_weight is zero for every row. Give some row a positive weight.")
    return weights


def row_numbers(rows: Array) -> NDArray[np.intp]:
    """Number the distinct rows in the order in which they first appear."""
    numbers, seen = pd.factorize(rows[:, 0])
    for column in rows.T[1:]:
        if len(seen) == len(rows):
            break
        codes, values = pd.factorize(column)
        numbers, seen = pd.factorize(numbers * len(values) + codes)
    return numbers


def distinct(rows: Array) -> Array:
    """Return each row once."""
    return rows[np.unique(row_numbers(rows), return_index=True)[1]]


def count_rows(rows: Array, weights: Array | None) -> tuple[Array, Array | None, float]:
    """Return rows, the observations that each counts for, and the weight of one observation.

    That weight is a typical distinct row's. It is 1 where rows repeat by chance, so that a table
    of frequencies keeps its meaning.

    >>> rows = np.random.default_rng(0).normal(size=(300, 2))
    >>> count_rows(np.repeat(rows, 5, axis=0), None)[2], count_rows(rows.round(), None)[2]
    (5.0, 1.0)
    """
    if weights is not None:
        rows, weights = rows[weights > 0], weights[weights > 0]
    numbers = row_numbers(rows)
    totals = np.bincount(numbers, weights).astype(np.float64)
    if weights is None and len(totals) == len(rows):
        return rows, None, 1.0
    # A few rows with very many copies must not discount all the others.
    one = float(np.minimum(totals, np.quantile(totals, 1 - TAIL)).mean())
    if 1 < len(totals) <= FEW_POINTS:  # A list of points, whose counts are all the evidence.
        points, one = distinct(rows), min(one, 1.0)
        order = np.lexsort(points.T)
        return points[order], totals[order] / one, one
    if one > 1 and (len(totals) == 1 or _repeat_by_chance(distinct(rows))):
        one = 1.0
    if one == 1:
        return rows, weights, one
    return rows, (np.ones(len(rows)) if weights is None else weights) / one, one


def _repeat_by_chance(points: Array) -> bool:
    """Say whether distinct rows are so coarse that some coincide when each column is shuffled."""
    shuffled = np.random.default_rng(0).permuted(points, axis=0)
    return bool(row_numbers(shuffled).max() + 1 < (1 - TAIL) * len(points))
