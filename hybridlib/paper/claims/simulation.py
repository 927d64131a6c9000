"""Section 4.1: what the paper says of its simulations, Figures 6 to 8.

The paper compares measures in words, so we must say what the words mean. One measure is *better*
than another when the 95% interval of their paired difference excludes zero. An excess
misclassification is *poor* above `POOR`, and means are *close* within `CLOSE`. Unless a claim says
otherwise, sizes, dimensions and criteria are pooled, and each sample counts once.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hybridlib.paper.claims.claim import Claim, Verdict
from hybridlib.paper.distributions import DESIGNS, DISTRIBUTIONS
from hybridlib.paper.study import SETTINGS, load_study, stored_table, summarise
from hybridlib.paper.study.trials import FLOORED

__all__ = ["claims", "table_claims"]

POOR = 0.05
CLOSE = 0.02
FAVOURED = ["Bhat", "KLdiv", "KLinf"]
OTHERS = ["SE", "JS", "Err"]

# Whether a statement is true, and the figures that say so.
Finding = tuple[bool, str]


def claims(seed: int = 0) -> list[Claim]:
    """Check Section 4.1 against the stored study, which `seed` does not change."""
    groups = ("small", "large", "readings", "designs")
    table = stored_table(setting for group in groups for setting in SETTINGS[group])
    return [*table_claims(table), _cauchy_scatter()]


def table_claims(table: pd.DataFrame) -> list[Claim]:
    """Check the claims for which a study's table has the distributions and the measures."""
    index = ["source", "setting", "repetition", "criterion"]
    excess = table.pivot(index=index, columns="measure", values="excess")
    if not set(NEEDED) <= set(excess.columns):
        return []
    excess = excess[NEEDED].dropna()
    present = set(excess.index.unique("source"))
    return [_judge(check, excess) for check in CHECKS if set(check.sources) <= present]


class Interval(NamedTuple):
    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{100 * self.mean:z.1f} ± {100 * (self.high - self.mean):.1f}".replace("-", "−")


class Check(NamedTuple):
    where: str
    statement: str
    paper: str
    sources: tuple[str, ...]
    test: Callable[[pd.DataFrame], Finding]
    involves_kl: bool = True


def _judge(check: Check, excess: pd.DataFrame) -> Claim:
    """Try a claim with exact integrals, then with floored ones, and report both."""
    rows = excess[excess.index.isin(check.sources, level="source")]
    readings = []
    if reconstructed := set(check.sources) <= set(DESIGNS):
        rows = _only(rows, criterion="bic")
        readings.append("The designs are our reconstructions.")
    exact, ours = check.test(rows)
    floored = exact
    if check.involves_kl:
        floored, figures = check.test(_floor(rows))
        ours = f"{ours} (floored: the same)" if figures == ours else f"{ours}. Floored: {figures}"
    if floored != exact:
        outcome = "holds only" if floored else "does not hold"
        readings.append(f"It {outcome} with the densities in KLdiv and KLinf floored at 2.2e-16.")
    verdict = Verdict.of(exact and not reconstructed, exact or floored)
    return Claim(check.where, check.statement, check.paper, ours, verdict, " ".join(readings))


def _floor(excess: pd.DataFrame) -> pd.DataFrame:
    return excess.drop(columns=list(FLOORED.values())).rename(columns=FLOORED)


def _only(excess: pd.DataFrame, **levels: str) -> pd.DataFrame:
    keep = [excess.index.get_level_values(level) == value for level, value in levels.items()]
    return excess[np.all(keep, axis=0)]


def _interval(values: pd.Series) -> Interval:
    summary = summarise(values.astype(float).rename("value").reset_index(), [], "value")
    return Interval(*summary.loc[0, ["mean", "low", "high"]])


def _exceeds(worse: list[str], better: str) -> Callable[[pd.DataFrame], Finding]:
    def test(excess: pd.DataFrame) -> Finding:
        gaps = {name: _interval(excess[name] - excess[better]) for name in worse}
        figures = ", ".join(f"{name} − {better} = {gap}" for name, gap in gaps.items())
        return all(gap.low > 0 for gap in gaps.values()), f"{figures} points"

    return test


def _none_best(excess: pd.DataFrame) -> Finding:
    """Is each measure beaten somewhere? So many comparisons need Bonferroni's correction."""
    shown, variety = FAVOURED + OTHERS, ["setting", "criterion"]
    gaps = pd.DataFrame({f"{a} {b}": excess[a] - excess[b] for a, b in combinations(shown, 2)})
    groups = gaps.groupby(variety)
    critical = stdtrit(groups.count() - 1, 1 - 0.025 / (groups.ngroups * gaps.shape[1]))
    clear = groups.mean().where(groups.mean().abs() > critical * groups.sem())
    beaten = set()
    for (a, b), gap in zip(combinations(shown, 2), clear.T.to_numpy(), strict=True):
        beaten |= {name for name, loses in [(a, gap > 0), (b, gap < 0)] if loses.any()}
    if unbeaten := [name for name in shown if name not in beaten]:
        return False, f"never clearly beaten: {', '.join(unbeaten)}"
    return True, "each of the six is clearly beaten somewhere"


def _favoured_better(excess: pd.DataFrame) -> Finding:
    means = excess.mean()
    worst, best = str(means[FAVOURED].idxmax()), str(means[OTHERS].idxmin())
    gap = _interval(excess[best] - excess[worst])
    return gap.low > 0, f"best other ({best}) − worst of the three ({worst}) = {gap} points"


def _others_poor(excess: pd.DataFrame) -> Finding:
    means = {name: _interval(excess[name]) for name in OTHERS}
    figures = ", ".join(f"{name} {mean}%" for name, mean in means.items())
    with_bic = ", ".join(f"{mean:.1%}" for mean in _only(excess, criterion="bic")[OTHERS].mean())
    return all(m.low > POOR for m in means.values()), f"{figures} (with BIC alone {with_bic})"


def _others_worse_with_aic(excess: pd.DataFrame) -> Finding:
    aic, bic = (_only(excess, criterion=c).droplevel("criterion") for c in ("aic", "bic"))
    rises = {name: _interval(aic[name] - bic[name]) for name in OTHERS}
    figures = ", ".join(f"{name} {rise}" for name, rise in rises.items())
    return all(rise.low > 0 for rise in rises.values()), f"AIC − BIC: {figures} points"


def _favoured_alike(excess: pd.DataFrame) -> Finding:
    means = excess[FAVOURED].groupby(["setting", "criterion"]).mean()
    n_close = int((np.ptp(means.to_numpy(), axis=1) < CLOSE).sum())
    figures = f"within {100 * CLOSE:g} points in {n_close} of {len(means)} varieties"
    return n_close > len(means) / 2, figures


def _figure_6_typical(excess: pd.DataFrame) -> Finding:
    return _exceeds(["SE"], "KLinf")(_only(excess, criterion="bic"))


def _all_alike(excess: pd.DataFrame) -> Finding:
    means = excess[FAVOURED + OTHERS].mean()
    gap = _interval(excess[means.idxmax()] - excess[means.idxmin()])
    return gap.high < CLOSE, f"worst − best = {gap} points"


def _se_no_better(excess: pd.DataFrame) -> Finding:
    rivals = [name for name in FAVOURED + OTHERS if name != "SE"]
    gap = _interval(excess["SE"] - excess[rivals].mean(axis=1))
    return gap.high >= 0, f"SE − mean of the others = {gap} points"


def _klinf_fails_more(excess: pd.DataFrame) -> Finding:
    failed = (excess > POOR).astype(float)
    holds = all(_exceeds(["KLinf"], rival)(failed)[0] for rival in ("Bhat", "KLdiv"))
    counts = ", ".join(f"{name} {failed[name].sum():.0f}" for name in FAVOURED)
    return holds, f"excess above {POOR:.0%} in {len(failed)} samples: {counts}"


def _cauchy_scatter() -> Claim:
    trials = load_study("cauchy-small-2d").select(criteria="bic").trials
    # The centres are over 20 apart, so a component of that deviation spans several clusters.
    wide = [np.linalg.eigvalsh(trial.mixture.covariances)[:, -1] > 20**2 for trial in trials]
    mixed = [np.count_nonzero(trial.counts, axis=1) > 1 for trial in trials]
    found = sum(np.any(a & b) for a, b in zip(wide, mixed, strict=True))
    return Claim(
        "Figure 7(b)",
        "Scattered Cauchy rows from different clusters end up in one wide component.",
        "they do",
        f"in {found} of {len(trials)} small samples in two dimensions, with BIC",
        Verdict.of(found > len(trials) / 2),
        "Wide means a standard deviation above 20, about the distance between clusters.",
    )


NEEDED = [*FAVOURED, *OTHERS, *FLOORED]
CHECKS = [
    Check(
        "Figure 6",
        "On Student's t samples, with BIC, SE merges worse than KLinf.",
        "one sample",
        ("t",),
        _figure_6_typical,
        involves_kl=False,
    ),
    Check("Figure 7", "No measure is best everywhere.", "none is", DISTRIBUTIONS, _none_best),
    Check(
        "Figure 7",
        "Overall, Bhat, KLdiv and KLinf misclassify less than SE, JS and Err.",
        "all three do",
        DISTRIBUTIONS,
        _favoured_better,
    ),
    Check(
        "Figure 7",
        "SE, JS and Err do worse with AIC than with BIC.",
        "all three do",
        DISTRIBUTIONS,
        _others_worse_with_aic,
        involves_kl=False,
    ),
    Check(
        "Figure 7",
        "Bhat, KLdiv and KLinf are mostly alike on Student's t, Uniform and Gamma clusters.",
        "alike, but for the other three distributions",
        ("t", "uniform", "gamma"),
        _favoured_alike,
    ),
    Check(
        "Figure 7(a)",
        "SE, JS and Err do poorly on Student's t clusters.",
        "all three do",
        ("t",),
        _others_poor,
        involves_kl=False,
    ),
    Check(
        "Figure 7(b)",
        "Bhat falls behind on Cauchy clusters.",
        "it does",
        ("cauchy",),
        _exceeds(["Bhat"], "KLinf"),
    ),
    Check(
        "Figure 7(e)",
        "With noise, Bhat and KLdiv do worse than KLinf.",
        "both do",
        ("noise",),
        _exceeds(["Bhat", "KLdiv"], "KLinf"),
    ),
    Check(
        "Figure 7(f)",
        "On Gaussian-Laplace clusters, KLinf does better than KLdiv.",
        "it does",
        ("laplace",),
        _exceeds(["KLdiv"], "KLinf"),
    ),
    Check("Figure 8", "No measure is best on every design.", "none is", DESIGNS, _none_best),
    Check(
        "Figure 8",
        "Over the three designs, Bhat, KLdiv and KLinf do better than SE, JS and Err.",
        "all three do",
        DESIGNS,
        _favoured_better,
    ),
    Check(
        "Figure 8",
        "On the design of Baudry et al., the measure matters very little.",
        "very little",
        ("baudry",),
        _all_alike,
    ),
    Check(
        "Figure 8",
        "On that design SE, which its authors propose, is no better than the others.",
        "no better",
        ("baudry",),
        _se_no_better,
    ),
    Check(
        "Figure 8",
        "On the design of Biernacki et al., KLinf goes badly wrong more often than Bhat or KLdiv.",
        "more often",
        ("biernacki",),
        _klinf_fails_more,
    ),
]
