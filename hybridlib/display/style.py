"""The book's colours, markers and figure style."""

import matplotlib as mpl
from cycler import cycler

# Six of Okabe and Ito's colours, and three more that stay as far from those under simulated
# protanopia, deuteranopia and tritanopia. The first four follow the paper's figures.
_NAMED_COLORS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "pink": "#CC79A7",
    "orange": "#E69F00",
    "sky blue": "#56B4E9",
    "violet": "#785EF0",
    "wine": "#882255",
    "indigo": "#332288",
}
PALETTE = tuple(_NAMED_COLORS.values())
COLOR_NAMES = tuple(_NAMED_COLORS)
GREY = "#8A8A8A"
INK = "#222222"

# Nine colours and seven markers cycle together, so a combination recurs only after 63 groups.
MARKERS = ("o", "^", "s", "D", "v", "P", "X")

MEASURE_COLORS = {
    "SE": _NAMED_COLORS["blue"],
    "wSE": _NAMED_COLORS["sky blue"],
    "JS": _NAMED_COLORS["green"],
    "Err": _NAMED_COLORS["violet"],
    "Bhat": _NAMED_COLORS["orange"],
    "KLdiv": _NAMED_COLORS["pink"],
    "KLinf": _NAMED_COLORS["red"],
    "DEMP": _NAMED_COLORS["wine"],
    "ridgeline": _NAMED_COLORS["indigo"],
}
MEASURE_MARKERS = dict(zip(MEASURE_COLORS, (*MARKERS, "<", ">"), strict=True))


def color_of(index: int) -> str:
    """Return the colour of component or cluster ``index``."""
    return PALETTE[index % len(PALETTE)]


def marker_of(index: int) -> str:
    """Return the marker of component or cluster ``index``."""
    return MARKERS[index % len(MARKERS)]


def escape_label(text: object) -> str:
    """Make matplotlib draw ``text`` as it is written.

    Otherwise it reads ``cost in $ or US$`` as mathematics, and leaves a label that starts
    with an underscore out of the legend.
    """
    label = str(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def use_style() -> None:
    """Give every later matplotlib figure the book's look.

    Type is large for the figure's size, so that a figure up to 7 inches wide can be read on a
    phone. The background is opaque white, so that it can be read on a dark page.
    """
    mpl.rcParams.update(
        {
            "figure.figsize": (6.0, 3.8),
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 11.5,
            "text.color": INK,
            "axes.prop_cycle": cycler(color=PALETTE),
            "axes.facecolor": "white",
            "axes.edgecolor": GREY,
            "axes.labelcolor": INK,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": 12,
            "axes.titlelocation": "left",
            "axes.axisbelow": True,
            "grid.color": "#E6E6E6",
            "xtick.color": GREY,
            "ytick.color": GREY,
            "xtick.labelcolor": INK,
            "ytick.labelcolor": INK,
            "xtick.labelsize": 11,
            "ytick.labelsize": 11,
            "lines.linewidth": 2,
            "lines.markersize": 5.5,
            "legend.frameon": False,
            "legend.fontsize": 11,
            "legend.handletextpad": 0.4,
            "legend.columnspacing": 1.2,
            "image.cmap": "cividis",
        }
    )
