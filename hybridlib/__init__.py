"""Hybrid clustering: fit a mixture, then merge its components into clusters."""
