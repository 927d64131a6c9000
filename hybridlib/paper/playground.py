"""The property playground."""

from pathlib import Path
from typing import Any

import numpy as np
import traitlets

from hybridlib._utils.checks import check_choice
from hybridlib.display.style import MEASURE_COLORS, PALETTE
from hybridlib.display.widgets.integrals import describe_nodes
from hybridlib.display.widgets.portable import PortableWidget
from hybridlib.measures import MEASURES
from hybridlib.mixture import Mixture
from hybridlib.paper.panels import PANELS, Panel, normal_mixture


class PropertyPlayground(PortableWidget):
    """Reshape a panel of the paper's Figure 4, and see which pair each measure would merge.

    Parameters
    ----------
    panel : {"a", "b", "c", "d", "e", "f"}
        The panel to start from. The reader can choose any other.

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
        panel = check_choice("panel", panel, PANELS)
        data = {
            "panels": {key: _describe(value) for key, value in PANELS.items()},
            "measures": [{"name": name, "colour": MEASURE_COLORS[name]} for name in MEASURES],
            "colours": list(PALETTE),
            "nodes": describe_nodes(PANELS[panel].mixture),
        }
        super().__init__(panel=panel, _data=data)

    @property
    def mixture(self) -> Mixture:
        """The mixture as the reader has left it."""
        if self._edited is None:
            return PANELS[self.panel].mixture
        fields = ("weight", "mean", "deviation")
        return normal_mixture(*([part[field] for part in self._edited] for field in fields))

    @property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The components of each subcluster."""
        return PANELS[self.panel].groups

    @traitlets.validate("panel")
    def _check_panel(self, proposal: dict[str, Any]) -> str:
        return check_choice("panel", proposal["value"], PANELS)

    @traitlets.observe("panel")
    def _discard_changes(self, _: object) -> None:
        self._edited = None


def _describe(panel: Panel) -> dict[str, Any]:
    mixture = panel.mixture
    parts = np.c_[mixture.weights, mixture.means, np.sqrt(mixture.covariances[:, 0])].tolist()
    components = [{"weight": w, "mean": mean, "deviation": spread} for w, mean, spread in parts]
    return {"title": panel.title, "groups": panel.groups, "components": components}
