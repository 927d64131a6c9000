"""Plots of Figure 4's panels, and of the limits that the property checker follows."""

import math
from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from hybridlib.display.style import GREY, INK, MEASURE_COLORS, color_of, escape_label
from hybridlib.paper.panels import Panel
from hybridlib.paper.properties import Finding, PropertyReport, Trace

__all__ = ["plot_limit", "plot_panel", "plot_properties", "verdict_marks"]

_LINE_STYLES = {True: "-", False: (0, (1, 1.2)), None: "-."}
_VERDICTS = {True: "arrives", False: "does not arrive", None: "undecided"}
# Beyond this size, values are drawn on a scale that is logarithmic away from zero.
_LARGEST_LINEAR = 1e4
# Larger values are left out, so that the axis and its margins stay within floating point.
_LARGEST_DRAWN = 1e140


def verdict_marks(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Shorten a `property_table` for display: ✓ holds, – fails, ? undecided."""
    return verdicts.replace({"holds": "✓", "fails": "–", "undecided": "?"}).rename_axis(None)


def plot_panel(panel: Panel, *, ax: Axes | None = None) -> Axes:
    """Draw each subcluster's weighted density, numbered from 1, under the mixture's density."""
    ax = ax or plt.subplots(figsize=(6, 2.6))[1]
    mixture = panel.mixture
    means, deviations = mixture.means[:, 0], np.sqrt(mixture.covariances[:, 0, 0])
    # Each component gets points of its own, so that a narrow one is smooth beside a wide one.
    x = np.sort(means + np.linspace(-3.5, 3.5, 200)[:, None] * deviations, axis=None)
    parts = np.exp(mixture.component_logpdf(x[:, None])) * mixture.weights
    total = parts.sum(axis=1)
    labels: dict[int, list[str]] = {}
    for number, group in enumerate(panel.groups):
        density = parts[:, list(group)].sum(axis=1)
        ax.fill_between(x, density, color=color_of(number), alpha=0.2, linewidth=0)
        ax.plot(x, density, color=color_of(number))
        # A number goes where its subcluster is both high and clear of the others.
        clearest = int((density * (density / total) ** 4).argmax())
        labels.setdefault(clearest, []).append(str(number + 1))
    for i, numbers in labels.items():
        text, top = ", ".join(numbers), (x[i], total[i])
        ax.annotate(text, top, xytext=(0, 4), textcoords="offset points", ha="center")
    ax.plot(x, total, color=INK, linewidth=0.8)
    ax.set(xlabel="$x$", ylabel="density", ylim=(0, 1.15 * total.max()))
    return ax


def plot_properties(report: PropertyReport) -> Figure:
    """Draw every path that the checker followed, with a panel for each limit.

    Symmetry is no limit, so its verdict stands in the title.
    """
    figure, axes = plt.subplots(3, 2, figsize=(6.6, 7.2))
    names = ("Equality", "Orthogonality", "Outlier", "Noise")
    for name, ax in zip(names, axes.flat, strict=False):
        plot_limit(report, name, ax=ax).set_title(f"{name} {report[name].verdict}")
    for end, limit, ax in zip(("maximum", "minimum"), "01", axes[2], strict=True):
        half = Finding.of(_towards(report, "Mode", end))
        plot_limit(report, "Mode", end, ax=ax).set_title(f"Mode, $a$ → {limit}, {half.verdict}")
    figure.suptitle(f"{escape_label(report.name)} (Symmetry {report['Symmetry'].verdict})")
    drawn = {trace.holds for finding in report.findings.values() for trace in finding.traces}
    handles = [
        Line2D([], [], color=_color(report), label=words, **_look(holds))
        for holds, words in _VERDICTS.items()
        if holds in drawn
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def plot_limit(
    report: PropertyReport, name: str, end: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the paths of one property, and the end of the range at which they should arrive.

    Each step to the right doubles the exponent of the quantity that moves.

    Parameters
    ----------
    report : PropertyReport
    name : str
        Any property but Symmetry.
    end : {"minimum", "maximum"}, optional
        Which of Mode's two limits to draw. By default the maximum, as `a` goes to 0.
    ax : Axes, optional
    """
    traces = _towards(report, name, end)
    ax = ax or plt.subplots()[1]
    for number, trace in enumerate(traces):
        still = len(trace.values) == 1
        x = [number] if still else np.log2(np.abs(trace.path.exponents))
        values = np.where(np.abs(trace.values) < _LARGEST_DRAWN, trace.values, np.nan)
        ax.plot(x, values, color=_color(report), **_look(trace.holds))
    _label_x(ax, traces)
    _scale_y(ax, traces, report.spread)
    _mark_target(ax, traces[0])
    return ax


def _towards(report: PropertyReport, name: str, end: str | None) -> list[Trace]:
    traces = report[name].traces
    chosen = [trace for trace in traces if trace.path.target == (end or traces[0].path.target)]
    if not chosen:
        raise ValueError(f"{name} has no limit{f' at the {end}' if end else ''} to plot.")
    return chosen


def _color(report: PropertyReport) -> str:
    return MEASURE_COLORS.get(report.name, INK)


def _look(holds: bool | None) -> dict:
    fill = {} if holds else {"markerfacecolor": "white"}
    return {"linestyle": _LINE_STYLES[holds], "linewidth": 1.5, "marker": "o", **fill}


def _label_x(ax: Axes, traces: Sequence[Trace]) -> None:
    path = traces[0].path
    if len(path.probes) == 1:
        ax.set(xticks=[], xlabel=f"{len(traces)} pairs of twins")
        return
    reach = path.exponents[-1]
    sizes = (1, 4, 16, 64, 256) if abs(reach) > 8 else (1, 2, 4, 8)
    sizes_shown = [size for size in sizes if abs(path.exponents[0]) <= size <= abs(reach)]
    labels = [f"$10^{{{math.copysign(size, reach):.0f}}}$" for size in sizes_shown]
    ax.set_xticks(np.log2(sizes_shown), labels)
    ax.set_xlabel(path.quantity)


def _scale_y(ax: Axes, traces: Sequence[Trace], spread: float) -> None:
    """Choose a scale that shows every value and the target, and that does not magnify rounding."""
    values = [value for trace in traces for value in (*trace.values, trace.target)]
    drawn = [value for value in values if abs(value) < _LARGEST_DRAWN] or [0.0]
    low, high = min(drawn), max(drawn)
    if high - low > _LARGEST_LINEAR * max(spread, 1):
        ax.set_yscale("function", functions=(np.arcsinh, np.sinh))
        powers = np.linspace(0, np.log10(max(-low, high)), 4).astype(int)[1:]
        ticks = {0.0: "0"} | {10.0**k: f"$10^{{{k}}}$" for k in powers}
        ticks |= {-(10.0**k): f"$-10^{{{k}}}$" for k in powers}
        ax.set_yticks(list(ticks), list(ticks.values()))
    else:
        ax.yaxis.set_major_locator(MaxNLocator(4))
    slack = max(spread / 4 - (high - low), 0) / 2 if spread else 1
    low, high = ax.yaxis.get_transform().transform([low - slack, high + slack])
    # The target's name needs room on its own side.
    below, above = (0.07, 0.25) if traces[0].path.target == "maximum" else (0.25, 0.07)
    limits = low - below * (high - low), high + above * (high - low)
    ax.set_ylim(*ax.yaxis.get_transform().inverted().transform(limits))


def _mark_target(ax: Axes, trace: Trace) -> None:
    """Name the target, and draw it as a line unless it is infinite."""
    if math.isfinite(trace.target):
        ax.axhline(trace.target, color=GREY, linewidth=1, zorder=0)
    words = f"{trace.path.target}: {trace.target:.3g}".replace("inf", "∞").replace("-", "−")
    y, side = (0.99, "top") if trace.path.target == "maximum" else (0.02, "bottom")
    ax.text(0.03, y, words, va=side, transform=ax.transAxes, fontsize="small")
