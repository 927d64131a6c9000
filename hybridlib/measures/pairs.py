"""Dissimilarities between groups of a mixture's components."""

import math
from collections.abc import Iterable
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np

from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import check_count, check_non_negative
from hybridlib.measures._integration.integrals import Group, Integrals
from hybridlib.measures._integration.sampled import SampledIntegrals
from hybridlib.measures.formulas import Measure, MeasureLike, as_measure
from hybridlib.measures.pair import Pair
from hybridlib.mixture import Mixture

Components = int | Iterable[int]


class Pairs:
    """A mixture with a store of its integrals, so that many questions share the work.

    Parameters
    ----------
    mixture : Mixture
    draws : int, optional
        Estimate every integral from this many random draws from the mixture, as the paper does
        with 100,000. That is slower and less accurate than the default, and is for comparison.
    random_state : int or numpy Generator
        The seed of those draws.

    Examples
    --------
    >>> mixture = Mixture([0.5, 0.3, 0.2], [[0], [2], [9]], [[[1]]] * 3)
    >>> pairs = Pairs(mixture)
    >>> round(pairs.value(0, 1, "KLinf"), 3), round(pairs.pair(0, 1).kl_ab, 3)
    (0.6, 2.0)
    """

    def __init__(
        self, mixture: Mixture, *, draws: int | None = None, random_state: Any = 0
    ) -> None:
        if not isinstance(mixture, Mixture):
            raise TypeError(
                f"mixture must be a Mixture, not {type(mixture).__name__}. Pass a fit's .mixture, "
                "a model's .mixture_, or Mixture.from_sklearn(model)."
            )
        self.mixture, self.draws = mixture, draws
        self._integrals = (
            Integrals(mixture) if draws is None else SampledIntegrals(mixture, draws, random_state)
        )

    def __repr__(self) -> str:
        return f"Pairs({self.mixture!r})"

    def pair(self, a: Components, b: Components, density_floor: float | None = None) -> Pair:
        """Return the `Pair` that a measure would be given for two groups of components."""
        first, second = self._groups([a, b])
        return Pair(self._integrals, first, second, check_floor(density_floor))

    def value(
        self,
        a: Components,
        b: Components,
        measure: MeasureLike = "KLinf",
        density_floor: float | None = None,
    ) -> float:
        """Return the dissimilarity of two groups. The parameters are those of `dissimilarity`."""
        return evaluate(as_measure(measure), self.pair(a, b, density_floor))

    def matrix(
        self,
        groups: Iterable[Components] | None = None,
        measure: MeasureLike = "KLinf",
        density_floor: float | None = None,
    ) -> Array:
        """Return the dissimilarities among G groups: (G, G), symmetric, NaN on the diagonal.

        By default each component is a group of its own.
        """
        chosen, floor = as_measure(measure), check_floor(density_floor)
        checked = self._groups(range(self.mixture.n_components) if groups is None else groups)
        values = np.full((len(checked), len(checked)), np.nan)
        for (i, a), (j, b) in combinations(enumerate(checked), 2):
            values[i, j] = values[j, i] = evaluate(chosen, Pair(self._integrals, a, b, floor))
        return values

    def _groups(self, groups: Iterable[Components]) -> list[Group]:
        """Return sorted tuples of valid indices, with no component used twice."""
        last, checked, used = self.mixture.n_components - 1, [], set()
        for group in groups:
            group = group.tolist() if isinstance(group, np.ndarray) else group
            indices = group if isinstance(group, Iterable) else [group]
            members = sorted(check_count("component", k, 0, last) for k in indices)
            if not members:
                raise ValueError("A group is empty. Give each at least one component.")
            for k in members:
                if k in used:
                    raise ValueError(f"Component {k} is listed twice. Put it in one group only.")
                used.add(k)
            checked.append(tuple(members))
        return checked


def dissimilarity(
    mixture: Mixture,
    a: Components,
    b: Components,
    measure: MeasureLike = "KLinf",
    *,
    density_floor: float | None = None,
) -> float:
    """Return the dissimilarity of two subclusters. The answer is the same on every call.

    The measures are those of Møllersen, Dhar and Godtliebsen (2016), who propose KLinf.

    Parameters
    ----------
    mixture : Mixture
    a : int or list of int
        The components of one subcluster, whose density is their mixture.
    b : int or list of int
        Those of the other.
    measure : str or function
        One of `MEASURES` or `EXTRA_MEASURES` in any letter case, or a function of a `Pair`.
    density_floor : float, optional
        Raise each density to this floor inside the logarithms of KLdiv and KLinf. That caps the
        cost of distance, and makes these two measures depend on the data's units.

    See Also
    --------
    Pairs : the same for many pairs or measures, sharing their integrals.

    Examples
    --------
    >>> mixture = Mixture([0.5, 0.3, 0.2], [[0], [2], [9]], [[[1]]] * 3)
    >>> round(dissimilarity(mixture, 0, 1, "Bhat"), 3)  # 0.3 × 2² / 8
    0.15
    """
    return Pairs(mixture).value(a, b, measure, density_floor)


def check_floor(density_floor: float | None) -> float | None:
    """Return a positive floor, or None for none."""
    if density_floor is None:
        return None
    return check_non_negative("density_floor", density_floor) or None


def evaluate(measure: Measure, pair: Pair) -> float:
    """Apply a measure, and refuse a result that could not be ranked."""
    value = measure.formula(pair)
    if not (isinstance(value, float | Real) and math.isfinite(value)):
        raise ValueError(
            f"The measure {measure.name} gave {value!r} for components {list(pair.a)} and "
            f"{list(pair.b)}. A measure must return one finite number."
        )
    return float(value) + 0.0  # Adding zero turns -0.0 into 0.0.
