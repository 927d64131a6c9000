"""Widgets that work the same with a kernel and on a static page. Their JavaScript is in js/."""

from hybridlib.display.widgets.explorer import MergeExplorer
from hybridlib.display.widgets.playground import PropertyPlayground

__all__ = ["MergeExplorer", "PropertyPlayground"]
