"""The checked arguments of a sweep."""

from typing import NamedTuple

import numpy as np

MAX_COMPONENTS = 200


class Request(NamedTuple):
    """What a preset is asked to fit."""

    counts: tuple[int, ...]  # The numbers of components, rising.
    family: str
    n_init: int | None
    momentum: bool | None
    patience: int | None
    seed: int
    n_threads: int
    in_subspace: bool = False  # Whether to use principal components even if the table is narrow

    def rng(self, *key: int) -> np.random.Generator:
        """Return the generator for one piece of work, whichever thread does it and when."""
        return np.random.default_rng([self.seed, *key])
