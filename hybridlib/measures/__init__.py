"""Dissimilarity measures between subclusters, and the integrals that they are made of.

Read in this order: `formulas` (the measures), `pair` (what a measure is given), then `pairs`.
"""

from hybridlib.measures.formulas import EXTRA_MEASURES, MEASURES
from hybridlib.measures.pair import Pair
from hybridlib.measures.pairs import Pairs, dissimilarity

__all__ = ["EXTRA_MEASURES", "MEASURES", "Pair", "Pairs", "dissimilarity"]
