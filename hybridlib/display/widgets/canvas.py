"""The cluster canvas."""

import numpy as np
import traitlets

from hybridlib._utils.checks import check_choice, check_count
from hybridlib.display.style import PALETTE
from hybridlib.display.widgets.integrals import describe_nodes
from hybridlib.display.widgets.portable import SCRIPTS, PortableWidget
from hybridlib.measures import MEASURES
from hybridlib.mixture import Mixture

_SHAPES = ("crescents", "rings", "cross", "blobs", "paint")


class ClusterCanvas(PortableWidget):
    """Pick a shape or paint points, and watch ellipses cover them and merge into clusters.

    Parameters
    ----------
    shape : {"crescents", "rings", "cross", "blobs", "paint"}
        The points to start with. "paint" is an empty canvas.
    measure : str
        The measure that orders the merges: one of the seven.
    random_state : int
        Seeds the points and EM's starts.

    Attributes
    ----------
    shape : str
        As the reader has left it. Setting it changes the picture.
    """

    _entry = SCRIPTS / "canvas.js"
    _title = "cluster canvas"

    shape = traitlets.Unicode("crescents").tag(sync=True)

    def __init__(
        self, shape: str = "crescents", *, measure: str = "KLinf", random_state: int = 0
    ) -> None:
        data = {
            "measure": check_choice("measure", measure, MEASURES),
            "seed": check_count("random_state", random_state, minimum=0) % 2**32,
            "colours": PALETTE,
            "nodes": describe_nodes(Mixture([1.0], np.zeros((1, 2)), [np.eye(2)])),
        }
        super().__init__(shape=check_choice("shape", shape, _SHAPES), _data=data)

    @traitlets.validate("shape")
    def _check_shape(self, proposal: dict[str, object]) -> str:
        return check_choice("shape", proposal["value"], _SHAPES)
