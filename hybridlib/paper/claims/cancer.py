"""Section 4.2 and Figures 9 and 10: the breast-cancer data.

The paper gives neither the priors nor the folds of its feature selection, so no result of ours can
refute it. We judge with equal priors and ten unstratified folds. A claim holds outright only if
the observed priors and stratified folds bear it out too.
"""

from collections.abc import Callable
from itertools import product

import pandas as pd

from hybridlib.datasets import load_breast_cancer
from hybridlib.paper.claims._comparisons import FAVOURED, OTHERS
from hybridlib.paper.claims._evidence import Evidence, Interval, listed
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.sensitivity import MATLAB, by_first_feature, load_sensitivity
from hybridlib.paper.study import compare, summarise

__all__ = ["claims", "table_claims"]

#: The rates that the paper could have rounded to its "5%".
FIVE_PERCENT = (0.045, 0.055)

#: An excess misclassification above this is extreme: it is over half of the malignant rows.
EXTREME = 0.2

_READING = "Features are selected with equal priors and ten unstratified folds, as in MATLAB."


def claims(seed: int = 0) -> list[Claim]:
    """Check Section 4.2 against the stored results, which `seed` does not change."""
    return table_claims(load_sensitivity())


def table_claims(table: pd.DataFrame) -> list[Claim]:
    """Check Section 4.2 against a table from `run_sensitivity`.

    It needs the variant "MATLAB" or "baseline". Given both, it judges by the first.
    """
    variants = [name for name in (MATLAB, "baseline") if (table["setting"] == name).any()]
    if not variants:
        raise ValueError(f"The table must hold the variant {MATLAB!r} or 'baseline'.")
    by_bic = table[table["criterion"] == "BIC"]

    def judge(
        where: str,
        statement: str,
        paper: str,
        test: Callable[[pd.DataFrame], Evidence],
        rule: str,
        remark: str = "",
    ) -> Claim:
        main, *others = (test(by_bic[by_bic["setting"] == name]) for name in variants)
        ours = f"We find that {main.figures}."
        for other in others:
            ours += f" With the observed priors and stratified folds, {other.figures}."
        outcome = Outcome.of(main.supports and all(o.supports for o in others), main.supports)
        reading = _READING if outcome is Outcome.UNDER_A_READING else ""
        return Claim(where, statement, paper, ours, outcome, f"{reading} {remark}".strip(), rule)

    return [
        judge(
            "Section 4.2",
            "Forward selection keeps three to nine of the breast-cancer features.",
            "3 to 9",
            _three_to_nine,
            "The fewest must be exactly 3, and the most exactly 9.",
        ),
        judge(
            "Section 4.2",
            "Every feature is selected at least once in 100 repetitions.",
            "30",
            _all_used,
            "All 30 must appear.",
        ),
        judge(
            "Section 4.2",
            "KLinf and Bhat misclassify 5% of the breast-cancer rows.",
            "5%",
            _five_percent,
            "The 95% interval of each mean must reach 4.5% to 5.5%.",
            _first_features(table, variants[0]),
        ),
        judge(
            "Figure 9(c)",
            "On three breast-cancer features, SE can give an extreme result where Bhat does not.",
            "",
            _extreme,
            "The paper shows one example, so one must occur, with K chosen by BIC. Extreme means "
            f"an excess misclassification above {EXTREME:.0%}.",
        ),
        judge(
            "Figure 10",
            "On breast cancer, Bhat, KLdiv and KLinf do better than SE, JS and Err.",
            "",
            _favoured_win,
            "The 95% interval of each of the nine paired differences must lie above zero.",
        ),
    ]


def _three_to_nine(rows: pd.DataFrame) -> Evidence:
    fewest, most = rows["n_features"].min(), rows["n_features"].max()
    return Evidence((fewest, most) == (3, 9), f"it keeps {fewest} to {most}")


def _all_used(rows: pd.DataFrame) -> Evidence:
    n_used = len(set(" ".join(rows["columns"].unique()).split()))
    return Evidence(n_used == load_breast_cancer()[0].shape[1], f"{n_used} are selected")


def _five_percent(rows: pd.DataFrame) -> Evidence:
    rates = {
        name: Interval.of(summarise(rows[rows["measure"] == name], [], "rate"))
        for name in ("KLinf", "Bhat")
    }
    reaches = all(r.low <= FIVE_PERCENT[1] and r.high >= FIVE_PERCENT[0] for r in rates.values())
    return Evidence(reaches, f"KLinf misclassifies {rates['KLinf']}% and Bhat {rates['Bhat']}%")


def _first_features(table: pd.DataFrame, variant: str) -> str:
    commonest = by_first_feature(table, variant).head(3).to_dict("records")
    rates = listed(f"{r['mean']:.1%} after {r['first_feature']} ({r['n']} runs)" for r in commonest)
    return f"Split by the first feature chosen, the rate is {rates}."


def _extreme(rows: pd.DataFrame) -> Evidence:
    three = rows[rows["n_features"] == 3].set_index("repetition")
    se, bhat = (three[three["measure"] == name] for name in ("SE", "Bhat"))
    found = (se["excess"] > EXTREME) & (bhat["excess"] <= EXTREME)
    # Runs that select the same features cluster the same rows, and are no further evidence.
    sets = pd.Series([frozenset(text.split()) for text in se["columns"]], se.index, dtype=object)
    figures = (
        f"it happens for {sets[found].nunique()} of the {sets.nunique()} distinct sets of three "
        f"features ({found.sum()} of {len(found)} runs)"
    )
    return Evidence(bool(found.any()), figures)


def _favoured_win(rows: pd.DataFrame) -> Evidence:
    gaps = {f"{a} − {b}": Interval.of(compare(rows, a, b)) for a, b in product(OTHERS, FAVOURED)}
    name, gap = min(gaps.items(), key=lambda item: item[1].low)
    return Evidence(gap.low > 0, f"the least clear lead, {name}, is {gap} points")
