"""Section 4.1: what the paper says of its simulations, Figures 6 to 8.

The paper compares measures in words, so each claim states the rule by which we read them. Only a
clear difference the other way refutes a claim. A miss by a threshold of our own does not, and nor
does anything on Figure 8's designs, which are our reconstructions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from hybridlib.paper.claims import _comparisons as tests
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.distributions import DESIGNS, DISTRIBUTIONS
from hybridlib.paper.study import POOR, SETTINGS, load_study, stored_table
from hybridlib.paper.study.labels import FLOORED

__all__ = ["claims", "table_claims"]


class _Check(NamedTuple):
    where: str
    statement: str
    rule: str
    sources: tuple[str, ...]
    test: tests.Test
    involves_kl: bool = True
    # A narrower reading: its words, and the trials that it keeps.
    narrowed: tuple[str, Callable[[pd.DataFrame], pd.DataFrame]] | None = None


def claims(seed: int = 0) -> list[Claim]:
    """Check Section 4.1 against the stored study, which `seed` does not change."""
    table = stored_table(SETTINGS["small"] + SETTINGS["large"] + SETTINGS["designs"])
    return sorted([*table_claims(table), _cauchy_scatter()], key=lambda claim: claim.where)


def table_claims(table: pd.DataFrame) -> list[Claim]:
    """Check the claims for which a study's table has the distributions and the measures."""
    index = ["source", "setting", "repetition", "criterion"]
    needed = [*tests.FAVOURED, *tests.OTHERS, *FLOORED]
    trials = table.pivot(index=index, columns="measure", values="excess")
    if not set(needed) <= set(trials.columns):
        return []
    sizes = table.groupby(index)["n_components"].first()
    trials = trials[needed].assign(n_components=sizes).dropna()
    present = set(trials.index.unique("source"))
    return [_judge(check, trials) for check in _CHECKS if set(check.sources) <= present]


def _judge(check: _Check, trials: pd.DataFrame) -> Claim:
    """Try a claim with exact integrals, then under its other readings, and report them all."""
    trials = trials[trials.index.isin(check.sources, level="source")]
    readings = []
    if reconstructed := set(check.sources) <= set(DESIGNS):
        trials = tests.with_criterion(trials, "bic")
        readings.append("The designs are our reconstructions.")
    exact = other = check.test(trials)
    ours = f"We find that {exact.figures}."
    if check.involves_kl:
        other = check.test(trials.drop(columns=list(FLOORED.values())).rename(columns=FLOORED))
        same = other.figures == exact.figures
        ours += " The floor changes nothing." if same else f" With the floor, {other.figures}."
        if other.supports != exact.supports:
            how = "holds only" if other.supports else "is not seen"
            readings.append(f"It {how} with the densities in KLdiv and KLinf floored at 2.2e-16.")
    elif check.narrowed and not exact.supports:
        words, keep = check.narrowed
        other = check.test(keep(trials))
        ours += f" For {words}, {other.figures}."
        if other.supports:
            readings.append(f"It is said of {words}.")
    outcome = Outcome.of(
        exact.supports and not reconstructed,
        exact.supports or other.supports,
        refuted=exact.contradicts and other.contradicts and not reconstructed,
    )
    return Claim(check.where, check.statement, "", ours, outcome, " ".join(readings), check.rule)


def _cauchy_scatter() -> Claim:
    trials = load_study("cauchy-small-2d").select(criteria="bic").trials
    wide = [np.linalg.eigvalsh(trial.mixture.covariances)[:, -1] > 20**2 for trial in trials]
    mixed = [np.count_nonzero(trial.counts, axis=1) > 1 for trial in trials]
    found = sum(np.any(a & b) for a, b in zip(wide, mixed, strict=True))
    return Claim(
        "Figure 7(b)",
        "Scattered Cauchy rows from different clusters end up in one wide component.",
        "",
        f"They do in {found} of {len(trials)} small samples in two dimensions, with BIC.",
        Outcome.of(found > len(trials) / 2),
        rule="Most samples must have such a component, with a standard deviation above 20, which "
        "is about the distance between clusters.",
    )


_PAIRED = "The 95% interval of each paired difference in misclassification must lie above zero."
_POOLED = f"{_PAIRED} Sizes, dimensions and criteria are pooled."
_BEATEN = (
    "Each of the six measures must lose to another in some variety, by a paired test at 5% with "
    "Bonferroni's correction."
)
_POOR = f"In most varieties, the 95% interval of the mean excess must lie above {POOR:.0%}."
_CLOSE = f"{100 * tests.CLOSE:g} points"

_CHECKS = [
    _Check(
        "Figure 6",
        "On Student's t samples, with BIC, SE merges worse than KLinf.",
        f"{_PAIRED} Sizes and dimensions are pooled.",
        ("t",),
        tests.se_worse_with_bic,
        involves_kl=False,
    ),
    _Check("Figure 7", "No measure is best everywhere.", _BEATEN, DISTRIBUTIONS, tests.none_best),
    _Check(
        "Figure 7",
        "Overall, Bhat, KLdiv and KLinf misclassify less than SE, JS and Err.",
        _POOLED,
        DISTRIBUTIONS,
        tests.favoured_better,
    ),
    _Check(
        "Figure 7",
        "AIC chooses more components than BIC.",
        "In every setting, the 95% interval of the paired difference must lie above zero.",
        DISTRIBUTIONS,
        tests.more_components_with_aic,
        involves_kl=False,
    ),
    _Check(
        "Figure 7",
        "SE, JS and Err do worse with AIC than with BIC.",
        f"{_PAIRED} Distributions, sizes and dimensions are pooled.",
        DISTRIBUTIONS,
        tests.others_worse_with_aic,
        involves_kl=False,
    ),
    _Check(
        "Figure 7",
        "Bhat, KLdiv and KLinf are alike on most of the six distributions.",
        f"On four or more distributions, their means must be within {_CLOSE} in most varieties. "
        "The paper itself names three exceptions: Cauchy, noise and Gaussian-Laplace.",
        DISTRIBUTIONS,
        tests.favoured_alike,
    ),
    _Check(
        "Figure 7(a)",
        "SE and Err do poorly on Student's t clusters.",
        _POOR,
        ("t",),
        tests.poor(["SE", "Err"]),
        involves_kl=False,
        narrowed=("small samples with AIC", tests.small_with_aic),
    ),
    _Check(
        "Figure 7(a)",
        "JS does poorly on Student's t clusters.",
        _POOR,
        ("t",),
        tests.poor(["JS"]),
        involves_kl=False,
        narrowed=("small samples with AIC", tests.small_with_aic),
    ),
    _Check(
        "Figure 7(b)",
        "On Cauchy clusters, Bhat falls behind KLinf.",
        _POOLED,
        ("cauchy",),
        tests.exceeds(["Bhat"], "KLinf"),
    ),
    _Check(
        "Figure 7(e)",
        "With noise, Bhat and KLdiv do worse than KLinf.",
        _POOLED,
        ("noise",),
        tests.exceeds(["Bhat", "KLdiv"], "KLinf"),
    ),
    _Check(
        "Figure 7(f)",
        "On Gaussian-Laplace clusters, KLinf does better than KLdiv.",
        _POOLED,
        ("laplace",),
        tests.exceeds(["KLdiv"], "KLinf"),
    ),
    _Check("Figure 8", "No measure is best on every design.", _BEATEN, DESIGNS, tests.none_best),
    _Check(
        "Figure 8",
        "Over the three designs, Bhat, KLdiv and KLinf do better than SE, JS and Err.",
        _PAIRED,
        DESIGNS,
        tests.favoured_better,
    ),
    _Check(
        "Figure 8",
        "On the design of Baudry et al. the measure matters very little, and their own SE is no "
        "better than the rest.",
        f"The 95% interval of the worst less the best must lie below {_CLOSE}. The part about SE "
        "then follows, so it is not counted apart.",
        ("baudry",),
        tests.all_alike,
    ),
    _Check(
        "Figure 8",
        "On the design of Biernacki et al., KLinf goes badly wrong more often than Bhat or KLdiv.",
        f"A failure is an excess above {POOR:.0%}. The 95% interval of each paired difference in "
        "the share of failures must lie above zero.",
        ("biernacki",),
        tests.klinf_fails_more,
    ),
]
