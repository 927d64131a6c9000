"""Widgets that work the same with a kernel and on a static page. Their JavaScript is in js/."""

from hybridlib._moved import forward_from
from hybridlib.display.widgets.explorer import MergeExplorer

__all__ = ["MergeExplorer"]
__getattr__ = forward_from(__name__)
