"""Plots, notebook output and widgets. Needs the ``display`` extra."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hybridlib._moved import forward_from
from hybridlib.display.notebook import escape, say, show, table
from hybridlib.display.plots import plot_clusters, plot_elbow, plot_ellipses, plot_tree
from hybridlib.display.style import MEASURE_COLORS, PALETTE, escape_label, use_style

if TYPE_CHECKING:
    from hybridlib.display.widgets import ClusterCanvas, EMStepper, MergeExplorer

__all__ = [
    "MEASURE_COLORS",
    "PALETTE",
    "ClusterCanvas",
    "EMStepper",
    "MergeExplorer",
    "PropertyPlayground",  # forwarded, for "import *" in older programs
    "escape",
    "escape_label",
    "plot_clusters",
    "plot_elbow",
    "plot_ellipses",
    "plot_tree",
    "say",
    "show",
    "table",
    "use_style",
]


def __getattr__(name: str) -> Any:
    # Importing ipywidgets is slow, and most plots need no widget.
    if name in ("ClusterCanvas", "EMStepper", "MergeExplorer"):
        return getattr(import_module("hybridlib.display.widgets"), name)
    return forward_from(__name__)(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
