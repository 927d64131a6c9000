"""Widgets that work the same with a kernel and on a static page. Their JavaScript is in js/."""

from hybridlib._moved import forward_from
from hybridlib.display.widgets.canvas import ClusterCanvas
from hybridlib.display.widgets.explorer import MergeExplorer
from hybridlib.display.widgets.stepper import EMStepper

__all__ = ["ClusterCanvas", "EMStepper", "MergeExplorer", "PropertyPlayground"]
__getattr__ = forward_from(__name__)
