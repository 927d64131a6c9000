"""Fitting for real work: standardised columns."""

from dataclasses import replace

import numpy as np

from hybridlib.checks import Array
from hybridlib.fitting import paper_preset
from hybridlib.fitting.candidates import Request, Sweep
from hybridlib.mixture import Mixture


def sweep(rows: Array, request: Request) -> Sweep:
    """Fit on standardised columns, and report in the data's units."""
    centre, scale = rows.mean(axis=0), rows.std(axis=0)
    scale[scale == 0] = 1
    result = paper_preset.sweep((rows - centre) / scale, request)
    candidates = []
    for each in result._candidates:
        m = each.fit.mixture
        covariances = m.covariances * np.outer(scale, scale)
        mixture = Mixture(m.weights, centre + m.means * scale, covariances, m.dof)
        log_likelihood = each.fit.log_likelihood - len(rows) * np.log(scale).sum()
        fit = replace(each.fit, mixture=mixture, log_likelihood=log_likelihood)
        candidates.append(replace(each, fit=fit))
    return Sweep(tuple(candidates), result.failures)
