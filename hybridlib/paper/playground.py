"""The property playground."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import traitlets

from hybridlib._utils.checks import check_choice
from hybridlib.display.style import MEASURE_COLORS, PALETTE
from hybridlib.display.widgets.integrals import describe_nodes
from hybridlib.display.widgets.portable import PortableWidget
from hybridlib.measures import MEASURES
from hybridlib.mixture import Mixture
from hybridlib.paper.panels import PANELS, Panel, normal_mixture

_STOPS = 41


class _Limit(NamedTuple):
    """A property's limit: `field` of the last component runs from its value in `panel` to `end`."""

    panel: Panel
    field: str
    end: float
    lesson: str


def _panel(title: str, weights: list[float], means: list[float], deviations: list[float]) -> Panel:
    groups = tuple((k,) for k in range(len(weights)))
    return Panel(normal_mixture(weights, means, deviations), groups, title, ())


# The last two components are the pair on trial, and the first two are a rival pair.
_LIMITS = {
    "equality": _Limit(
        _panel("Equality", [0.4, 0.4, 0.1, 0.1], [-2.9, 0, 5, 8], [1, 1, 0.4, 0.4]),
        "mean",
        5,
        "Slide 3 onto 2. A measure with this property ends at its minimum, and merges them first.",
    ),
    "orthogonality": _Limit(
        _panel("Orthogonality", [1 / 3] * 3, [-3, 0, 1], [1, 1, 1]),
        "mean",
        30,
        "Slide 2 away from 1. A measure with this property heads for its maximum: a ceiling, or "
        "infinity.",
    ),
    "outlier": _Limit(
        _panel("Outlier", [0.35, 0.35, 0.3], [-3, 0, 5], [1, 1, 0.7]),
        "weight",
        1e-6,
        "Shrink the weight of 2. A measure with this property heads for its minimum, and merges "
        "2 first.",
    ),
    "noise": _Limit(
        _panel("Noise", [1 / 3] * 3, [-3, 0, 4], [1, 1, 1]),
        "deviation",
        1e4,
        "Spread 2 ever more thinly. A measure with this property would head for its minimum, "
        "and merge 2 first. Does any, all the way?",
    ),
    "mode": _Limit(
        _panel("Mode", [1 / 3] * 3, [-3, 0, 0], [1, 1, 1]),
        "deviation",
        1e-4,
        "Narrow 2 inside 1. A measure with this property starts at its minimum, and heads for its "
        "maximum.",
    ),
}
_PANELS = PANELS | {name: limit.panel for name, limit in _LIMITS.items()}


class PropertyPlayground(PortableWidget):
    """Take a property's limit or reshape a mixture, and see which pair each measure would merge.

    Parameters
    ----------
    panel : str
        Where to start: a panel of the paper's Figure 4, from "a" to "f", or a property's limit,
        "equality", "orthogonality", "outlier", "noise" or "mode". The reader can choose any other.

    Attributes
    ----------
    panel : str
        The current panel. Setting another discards the reader's changes.
    mixture : Mixture
        The mixture as the reader has left it.
    groups : tuple of tuple of int
        The components of each subcluster. In panel (c), the noise has two.
    """

    _entry = Path(__file__).parent / "js" / "playground.js"
    _title = "property playground"

    panel = traitlets.Unicode("a").tag(sync=True)
    # The components as {"weight", "mean", "deviation"}, or None while they are the panel's own.
    _edited = traitlets.Any(None).tag(sync=True)

    def __init__(self, panel: str = "a") -> None:
        panel = check_choice("panel", panel, _PANELS)
        data = {
            "panels": {key: _describe(value) for key, value in _PANELS.items()},
            "limits": {key: _describe_limit(value) for key, value in _LIMITS.items()},
            "measures": [{"name": name, "colour": MEASURE_COLORS[name]} for name in MEASURES],
            "colours": list(PALETTE),
            "nodes": describe_nodes(_PANELS[panel].mixture),
        }
        super().__init__(panel=panel, _data=data)

    @property
    def mixture(self) -> Mixture:
        """The mixture as the reader has left it."""
        if self._edited is None:
            return _PANELS[self.panel].mixture
        fields = ("weight", "mean", "deviation")
        return normal_mixture(*([part[field] for part in self._edited] for field in fields))

    @property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The components of each subcluster."""
        return _PANELS[self.panel].groups

    @traitlets.validate("panel")
    def _check_panel(self, proposal: dict[str, Any]) -> str:
        return check_choice("panel", proposal["value"], _PANELS)

    @traitlets.observe("panel")
    def _discard_changes(self, _: object) -> None:
        self._edited = None


def _describe(panel: Panel) -> dict[str, Any]:
    mixture = panel.mixture
    parts = np.c_[mixture.weights, mixture.means, np.sqrt(mixture.covariances[:, 0])].tolist()
    components = [{"weight": w, "mean": mean, "deviation": spread} for w, mean, spread in parts]
    return {"title": panel.title, "groups": panel.groups, "components": components}


def _describe_limit(limit: _Limit) -> dict[str, Any]:
    start = _describe(limit.panel)["components"][-1][limit.field]
    spaced: Any = np.linspace if limit.field == "mean" else np.geomspace
    stops = spaced(start, limit.end, _STOPS).tolist()
    return {"field": limit.field, "stops": stops, "lesson": limit.lesson}
