"""Tests that compare measures over a simulation study.

Each takes a table with a row for each trial, indexed by source, setting, repetition and criterion.
It has a column of excess misclassification for each measure, and ``n_components``.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hybridlib.paper.claims._evidence import Evidence, Interval, listed
from hybridlib.paper.distributions import TITLES
from hybridlib.paper.study import POOR, summarise

#: Means of excess misclassification within this of each other are alike.
CLOSE = 0.02
FAVOURED = ["Bhat", "KLdiv", "KLinf"]
OTHERS = ["SE", "JS", "Err"]

Test = Callable[[pd.DataFrame], Evidence]


def with_criterion(trials: pd.DataFrame, criterion: str) -> pd.DataFrame:
    return trials[trials.index.get_level_values("criterion") == criterion]


def exceeds(worse: list[str], better: str) -> Test:
    def test(trials: pd.DataFrame) -> Evidence:
        gaps = {name: _interval(trials[name] - trials[better]) for name in worse}
        figures = listed(f"{name} − {better} is {gap}" for name, gap in gaps.items())
        return _all_positive(list(gaps.values()), f"{figures} points")

    return test


def se_worse_with_bic(trials: pd.DataFrame) -> Evidence:
    return exceeds(["SE"], "KLinf")(with_criterion(trials, "bic"))


def none_best(trials: pd.DataFrame) -> Evidence:
    """Is each measure beaten somewhere? So many comparisons need Bonferroni's correction."""
    shown = FAVOURED + OTHERS
    gaps = pd.DataFrame({f"{a} {b}": trials[a] - trials[b] for a, b in combinations(shown, 2)})
    groups = gaps.groupby(["setting", "criterion"])
    critical = stdtrit(groups.count() - 1, 1 - 0.025 / (groups.ngroups * gaps.shape[1]))
    clear = groups.mean().where(groups.mean().abs() > critical * groups.sem())
    beaten = set()
    for (a, b), gap in zip(combinations(shown, 2), clear.T.to_numpy(), strict=True):
        beaten |= {name for name, loses in [(a, gap > 0), (b, gap < 0)] if loses.any()}
    if unbeaten := [name for name in shown if name not in beaten]:
        return Evidence(False, f"no other measure clearly beats {listed(unbeaten)}")
    return Evidence(True, "each of the six is clearly beaten somewhere")


def favoured_better(trials: pd.DataFrame) -> Evidence:
    means = trials.mean()
    worst, best = str(means[FAVOURED].idxmax()), str(means[OTHERS].idxmin())
    gap = _interval(trials[best] - trials[worst])
    return _all_positive(
        [gap], f"the least favourable difference, {best} − {worst}, is {gap} points"
    )


def poor(names: list[str]) -> Test:
    def test(trials: pd.DataFrame) -> Evidence:
        counts, texts = [], []
        for name in names:
            means = _summary(trials[name], ["setting", "criterion"])
            bad = means[means["low"] > POOR]
            counts.append(len(bad) > len(means) / 2)
            texts.append(
                f"{name} is poor in {len(bad)} of {len(means)} varieties, with a mean excess of "
                f"{means['mean'].min():.1%} to {means['mean'].max():.1%}"
            )
        return Evidence(all(counts), "; ".join(texts))

    return test


def small_with_aic(trials: pd.DataFrame) -> pd.DataFrame:
    trials = with_criterion(trials, "aic")
    return trials[~trials.index.get_level_values("setting").str.contains("-large-")]


def others_worse_with_aic(trials: pd.DataFrame) -> Evidence:
    rise = _aic_less_bic(trials)
    gaps = {name: _interval(rise[name]) for name in OTHERS}
    figures = listed(f"{gap} points for {name}" for name, gap in gaps.items())
    return _all_positive(list(gaps.values()), f"AIC adds {figures}")


def more_components_with_aic(trials: pd.DataFrame) -> Evidence:
    rises = _summary(_aic_less_bic(trials)["n_components"], ["setting"])
    n_clear = (rises["low"] > 0).sum()
    figures = (
        f"it clearly does in {n_clear} of {len(rises)} settings, by "
        f"{rises['mean'].min():.1f} to {rises['mean'].max():.1f} components on average"
    )
    return Evidence(n_clear == len(rises), figures)


def favoured_alike(trials: pd.DataFrame) -> Evidence:
    means = trials[FAVOURED].groupby(["source", "setting", "criterion"]).mean()
    close = (means.max(axis=1) - means.min(axis=1) < CLOSE).groupby("source")
    n_alike = (close.mean() > 0.5).sum()
    each = ", ".join(f"{TITLES[str(name)]} {one.sum()}/{len(one)}" for name, one in close)
    figures = f"they are alike on {n_alike} of {close.ngroups} (varieties alike: {each})"
    return Evidence(n_alike > close.ngroups / 2, figures)


def all_alike(trials: pd.DataFrame) -> Evidence:
    excess = trials[FAVOURED + OTHERS]
    means = excess.mean()
    gap = _interval(excess[means.idxmax()] - excess[means.idxmin()])
    n_differing = (excess.max(axis=1) > excess.min(axis=1)).sum()
    figures = (
        f"the six score differently in {n_differing} of {len(excess):,} samples, and the worst "
        f"({means.idxmax()}) trails the best ({means.idxmin()}) by {gap} points"
    )
    return Evidence(gap.high < CLOSE, figures)


def klinf_fails_more(trials: pd.DataFrame) -> Evidence:
    failed = (trials[FAVOURED] > POOR).astype(float)
    counts = listed(f"{name} fails {failed[name].sum():.0f} times" for name in FAVOURED)
    gaps = [_interval(failed["KLinf"] - failed[rival]) for rival in ("Bhat", "KLdiv")]
    return _all_positive(gaps, f"{counts} in {len(failed):,} samples")


def _all_positive(gaps: list[Interval], figures: str) -> Evidence:
    return Evidence(all(g.low > 0 for g in gaps), figures, any(g.high < 0 for g in gaps))


def _aic_less_bic(trials: pd.DataFrame) -> pd.DataFrame:
    aic, bic = (with_criterion(trials, name).droplevel("criterion") for name in ("aic", "bic"))
    return aic - bic


def _summary(values: pd.Series, by: list[str]) -> pd.DataFrame:
    return summarise(values.astype(np.float64).rename("value").reset_index(), by, "value")


def _interval(values: pd.Series) -> Interval:
    return Interval.of(_summary(values, []))
