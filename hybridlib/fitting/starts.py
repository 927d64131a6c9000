"""Where EM starts."""

import numpy as np

from hybridlib.checks import Array
from hybridlib.fitting.kernels import Parameters

# Tails heavy enough that far rows cannot drag a component in the first steps.
START_DOF = 4.0


def start_at(means: Array, covariance: Array, family: str) -> Parameters:
    """Return equally weighted components of one covariance, at the given means."""
    K, d = means.shape
    dof = np.full(K if family == "t" else 0, START_DOF)
    return Parameters(np.full(K, 1 / K), means, np.broadcast_to(covariance, (K, d, d)), dof)
