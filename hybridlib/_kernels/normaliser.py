"""The constant factor of a Gaussian or t density, for Python and the kernels alike."""

import math


def log_normaliser(dof: float, d: int) -> float:
    """Return the log density of the standard t at its centre. Infinite `dof` is the Gaussian."""
    x, a = dof / 2, d / 2
    gaussian = -a * math.log(2 * math.pi)
    if x == math.inf:
        return gaussian
    if x < 1000:
        return gaussian + math.lgamma(x + a) - math.lgamma(x) - a * math.log(x)
    # The two log gammas would cancel all their digits, so subtract their Stirling series.
    return gaussian + (x + a - 0.5) * math.log1p(a / x) - a + (1 / (x + a) - 1 / x) / 12
