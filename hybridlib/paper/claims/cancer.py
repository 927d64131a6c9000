"""Section 4.2 and Figures 9 and 10: the breast-cancer data.

The paper does not say which priors its discriminant has. We take the observed proportions as
written, and equal priors as the second reading. Intervals are 95% ones, over repetitions.
"""

from collections.abc import Callable
from itertools import product

import pandas as pd

from hybridlib.datasets import load_breast_cancer
from hybridlib.paper.claims.claim import Claim, Verdict
from hybridlib.paper.sensitivity import load_sensitivity
from hybridlib.paper.study import compare, summarise

__all__ = ["claims", "table_claims"]

#: The rates that the paper could have rounded to its "5%".
FIVE_PERCENT = (0.045, 0.055)

#: An excess misclassification above this is extreme: it is over half of the malignant rows.
EXTREME = 0.2

# Whether a statement is true of one variant's rows, and the figures that say so.
Finding = tuple[bool, str]


def claims(seed: int = 0) -> list[Claim]:
    """Check Section 4.2 against the stored results, which `seed` does not change."""
    return table_claims(load_sensitivity())


def table_claims(table: pd.DataFrame) -> list[Claim]:
    """Check Section 4.2 against a table from `run_sensitivity` with all the variants."""

    def judge(
        where: str, statement: str, paper: str, test: Callable[[pd.DataFrame], Finding], how: str
    ) -> Claim:
        (first, ours), (second, others) = (
            test(_rows(table, v)) for v in ("baseline", "equal priors")
        )
        if second and not first:
            how = f"The discriminant has equal priors. {how}".strip()
        ours = f"{ours}. Equal priors: {others}"
        return Claim(where, statement, paper, ours, Verdict.of(first, second), how)

    return [
        judge(
            "Section 4.2",
            "Forward selection keeps three to nine of the breast-cancer features.",
            "3 to 9",
            _three_to_nine,
            "Extremes are a matter of luck, so each end may be off by one.",
        ),
        judge("Section 4.2", "Every feature is selected at least once.", "all 30", _all_used, ""),
        judge(
            "Section 4.2",
            "KLinf and Bhat misclassify 5% of the breast-cancer rows.",
            "5%",
            _five_percent,
            "An interval that reaches 4.5% to 5.5% would do.",
        ),
        _fraley_and_raftery(table),
        _figure_9(table),
        judge(
            "Figure 10",
            "On breast cancer, Bhat, KLdiv and KLinf do better than SE, JS and Err.",
            "all three do",
            _favoured_win,
            "Each of the nine paired differences must be clearly above zero.",
        ),
    ]


def _rows(table: pd.DataFrame, variant: str, rule: str = "BIC") -> pd.DataFrame:
    return table[(table["setting"] == variant) & (table["criterion"] == rule)]


def _three_to_nine(rows: pd.DataFrame) -> Finding:
    fewest, most = rows["n_features"].min(), rows["n_features"].max()
    return abs(fewest - 3) <= 1 and abs(most - 9) <= 1, f"{fewest} to {most}"


def _all_used(rows: pd.DataFrame) -> Finding:
    n_used = len(set(" ".join(rows["columns"].unique()).split()))
    return n_used == load_breast_cancer()[0].shape[1], str(n_used)


def _five_percent(rows: pd.DataFrame) -> Finding:
    rates = summarise(rows[rows["measure"].isin(["KLinf", "Bhat"])], "measure", "rate")
    reaches = (rates["low"] <= FIVE_PERCENT[1]) & (rates["high"] >= FIVE_PERCENT[0])
    return bool(reaches.all()), ", ".join(
        f"{r.measure} {_interval(r)}%" for _, r in rates.iterrows()
    )


def _fraley_and_raftery(table: pd.DataFrame) -> Claim:
    by_bic, with_two = (
        _five_percent(_rows(table, "Fraley and Raftery", rule)) for rule in ("BIC", "K = 2")
    )
    return Claim(
        "Section 4.2",
        "The three features of Fraley and Raftery allow 5% misclassification.",
        "5%",
        f"K by BIC: {by_bic[1]}. K = 2: {with_two[1]}",
        Verdict.of(by_bic[0], with_two[0]),
        "The mixture has two components, one for each class." if with_two[0] else "",
    )


def _figure_9(table: pd.DataFrame) -> Claim:
    by_bic, with_more = (_extreme(_rows(table, "baseline", rule)) for rule in ("BIC", "BIC, K > 2"))
    return Claim(
        "Figure 9(c)",
        "On three breast-cancer features, SE can give an extreme result where Bhat does not.",
        "one example",
        f"K by BIC: {by_bic[1]}. K > 2: {with_more[1]}",
        Verdict.of(by_bic[0], with_more[0]),
        "There are more than two components, so that something is merged. "
        f"Extreme means an excess misclassification above {EXTREME:.0%}.",
    )


def _extreme(rows: pd.DataFrame) -> Finding:
    three = rows[rows["n_features"] == 3].set_index("repetition")
    se, bhat = (three.loc[three["measure"] == name, "excess"] for name in ("SE", "Bhat"))
    n_found = int(((se > EXTREME) & (bhat <= EXTREME)).sum())
    return n_found > 0, f"in {n_found} of {len(se)} three-feature runs"


def _favoured_win(rows: pd.DataFrame) -> Finding:
    pairs = product(["SE", "JS", "Err"], ["Bhat", "KLdiv", "KLinf"])
    gaps = {f"{a} − {b}": compare(rows, a, b).iloc[0] for a, b in pairs}
    weakest = min(gaps, key=lambda name: gaps[name]["low"])
    return gaps[weakest]["low"] > 0, f"least clear is {weakest} = {_interval(gaps[weakest])} points"


def _interval(summary: pd.Series) -> str:
    mean, high = 100 * summary["mean"], 100 * summary["high"]
    return f"{mean:.1f} ± {high - mean:.1f}".replace("-", "−")
