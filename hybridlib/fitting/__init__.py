"""Fitting mixtures: EM, its starts, and the choice of the number of components."""

from hybridlib.fitting.criteria import CRITERIA
from hybridlib.fitting.em import Fit, fit_em
from hybridlib.fitting.results import Sweep
from hybridlib.fitting.sweep import FAMILIES, fit_mixtures

__all__ = ["CRITERIA", "FAMILIES", "Fit", "Sweep", "fit_em", "fit_mixtures"]
