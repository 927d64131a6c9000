"""The paper's estimator: importance sampling with random draws from the whole mixture."""

import math
from typing import Any

import numpy as np

from hybridlib._kernels.simd import LANES
from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import check_count
from hybridlib.measures._integration.integrals import Group, Integrals, memoize
from hybridlib.measures._integration.nodes import NodeDensities
from hybridlib.mixture import Mixture


class SampledIntegrals(Integrals):
    """Every integral from one set of draws, with no closed form to help."""

    def __init__(self, mixture: Mixture, draws: int, random_state: Any) -> None:
        super().__init__(mixture)
        self.gaussian = False  # This turns the closed forms off.
        draws = check_count("draws", draws)
        # The kernels take whole blocks, so the last is filled with copies of no volume.
        rows = mixture.sample(draws, random_state)[np.arange(draws + -draws % LANES) % draws]
        self._log_p = (
            mixture.component_logpdf(rows).T.reshape(mixture.n_components, -1, LANES).copy()
        )
        self._log_volumes = -mixture.logpdf(rows).reshape(-1, LANES) - math.log(draws)
        self._log_volumes.flat[draws:] = -np.inf

    @memoize
    def entropy(self, group: Group) -> float:
        log_p = self._log_group(group)
        return -float(np.vdot(np.exp(log_p + self._log_volumes), log_p))

    @memoize
    def kl(self, a: Group, b: Group, floor: float | None) -> float:
        log_a, log_b = self._log_group(a), self._log_group(b)
        lowest = -np.inf if floor is None else math.log(floor)
        log_ratios = np.maximum(log_a, lowest) - np.maximum(log_b, lowest)
        return float(np.vdot(np.exp(log_a + self._log_volumes), log_ratios))

    def on_overlap(self, a: Group, b: Group, proposal: str, detail: int = 1) -> NodeDensities:
        return self.on_components(a, b)

    def on_components(self, a: Group, b: Group) -> NodeDensities:
        return NodeDensities(self._log_group(a), self._log_group(b), self._log_volumes)

    @memoize
    def _log_group(self, group: Group) -> Array:
        members = self.members(group)
        return np.logaddexp.reduce(self._log_p[members.indices] + members.log_shares[:, None, None])
