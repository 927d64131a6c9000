"""Hybrid clustering: fit a mixture, then merge its components into clusters."""

from hybridlib.fitting import fit_em, fit_mixtures
from hybridlib.mixture import Mixture

__all__ = ["Mixture", "fit_em", "fit_mixtures"]
