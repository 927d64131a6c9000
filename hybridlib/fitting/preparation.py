"""From a user's rows to those that the robust preset fits."""

from typing import NamedTuple

import numpy as np

from hybridlib._kernels.em import Parameters
from hybridlib._utils.arrays import Array
from hybridlib.fitting.piles import Pile, find_piles, spread_piles
from hybridlib.fitting.repeats import count_rows
from hybridlib.fitting.subspace import Subspace, SubspaceMixture, is_wide
from hybridlib.fitting.units import Units
from hybridlib.mixture import Mixture


class Prepared(NamedTuple):
    """A table that is ready for EM, and the way back to its own units."""

    standard: Array  # (n, r)
    weights: Array | None  # (n,): how many observations each row counts for, if not 1
    units: Units
    subspace: Subspace | None
    piles: list[Pile]
    weight_of_one: float

    @property
    def n_observations(self) -> float:
        return len(self.standard) if self.weights is None else float(self.weights.sum())

    @property
    def columns(self) -> tuple[int, ...]:
        """The table's columns that have a say."""
        return tuple((self.units.kept if self.subspace is None else self.subspace.columns).tolist())

    def coordinates(self, standard: Array | None = None) -> Array:
        """Return standardised rows, by default all, in the coordinates of `Sweep.project`."""
        rows = (self.standard if standard is None else standard) * self.units.spread[
            self.units.kept
        ]
        rows += self.units.centre[self.units.kept]
        return rows

    def restore(self, standard: Parameters) -> Mixture:
        """Return a mixture over all the table's columns, in their units."""
        mixture = self.units.restore(standard)
        return mixture if self.subspace is None else SubspaceMixture(mixture, self.subspace)


def prepare(
    rows: Array,
    weights: Array | None,
    standardise: bool | None,
    rng: np.random.Generator,
    in_subspace: bool = False,
) -> Prepared:
    """Discount copies, then project a wide table or spread a narrow one's piles, and rescale."""
    rows, weights, one = count_rows(rows, weights)
    n_rows = len(rows) if weights is None else weights.sum()
    if in_subspace or (is_wide(n_rows, rows.shape[1]) and is_wide(n_rows, _count_varying(rows))):
        subspace = Subspace.of(rows, standardise, rng)
        scores = subspace.project(rows)
        units = Units.common(scores)
        return Prepared(units.standardise(scores), weights, units, subspace, [], one)
    piles = find_piles(rows, rng)
    spread = spread_piles(rows, piles, rng)
    units = Units.of(spread, standardise is not False)
    return Prepared(units.standardise(spread), weights, units, None, piles, one)


def _count_varying(rows: Array) -> int:
    return int(np.count_nonzero(rows.max(axis=0) > rows.min(axis=0)))
