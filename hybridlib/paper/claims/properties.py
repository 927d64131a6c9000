"""Claims about the measures themselves: Table 1, Section 3, Appendices A and B, and two remarks.

These are mathematics, so one counter-example refutes them.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from hybridlib.measures import MEASURES, Pair
from hybridlib.measures.formulas import as_measure
from hybridlib.paper.claims import _appendix_b, _divergences
from hybridlib.paper.claims._evidence import listed
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.properties import (
    PROPERTIES,
    check_properties,
    format_number,
    paper_table,
    property_table,
)
from hybridlib.paper.study import DENSITY_FLOOR
from hybridlib.paper.table_1 import matching_rows, tables_by_reading

__all__ = ["claims"]

_STATED_RANGES = {
    "SE": (-math.inf, 0),
    "wSE": (-math.inf, 0),
    "JS": (0, math.log(2)),
    "Err": (0.5, 1),
    "Bhat": (0, math.inf),
    "KLdiv": (0, math.inf),
    "KLinf": (0, math.inf),
}
_READINGS = {
    "equal weights": "Mode is tested at equal weights, since Appendix A derives it from "
    "Equality and Orthogonality.",
    "any weights": "Orthogonality is tested at unequal weights too, as in Appendix A's own "
    "argument about JS.",
}
_ROW_RULE = (
    "All six cells must match, with the properties as Section 3.2 defines them. Failing that, "
    "every row is tried at equal weights throughout, and at any weights throughout."
)


def claims(seed: int = 0) -> list[Claim]:
    """Check each statement. Nothing here is random, so `seed` has no effect."""
    tables = tables_by_reading()
    return [
        *_table_rows(tables),
        _all_six(tables),
        _none_other_has_all_six(tables),
        *_ranges(),
        _mode_needs_the_other_two(tables),
        *_divergences.claims(),
        *_appendix_b.claims(tables["as defined"]),
        _log_weight(),
    ]


def _having(row: pd.Series) -> str:
    return listed(row.index[row == "holds"])


def _lacking(row: pd.Series) -> str:
    return listed(row.index[row == "fails"])


def _table_rows(tables: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    """KLinf's row is the claim that it has all six, which is counted once, in `_all_six`."""
    printed, matches = paper_table(), matching_rows(tables)
    for name in printed.index.drop("KLinf"):
        as_defined = matches.loc[name, "as defined"]
        readings = [] if as_defined else [r for r in _READINGS if matches.loc[name, r]]
        ours = f"As the properties are defined, it has {_having(tables['as defined'].loc[name])}."
        yield Claim(
            "Table 1",
            f"Of the six properties, {name} has just {_having(printed.loc[name])}.",
            _having(printed.loc[name]),
            ours + "".join(f" At {reading} we get the printed row." for reading in readings[:1]),
            Outcome.of(as_defined, readings, refuted=True),
            _READINGS[readings[0]] if readings else "",
            _ROW_RULE,
        )


def _all_six(tables: dict[str, pd.DataFrame]) -> Claim:
    exact = tables["as defined"].T["KLinf"]
    floored = property_table("KLinf", density_floor=DENSITY_FLOOR).iloc[0]
    rows = [floored, *(table.loc["KLinf"] for table in tables.values())]
    return Claim(
        "Table 1, Section 3.3",
        "KLinf has all six properties.",
        "6",
        f"It lacks {_lacking(exact)}. With densities floored at "
        f"{DENSITY_FLOOR:.1e}, it lacks {_lacking(floored)}.",
        Outcome.of(
            (exact == "holds").all(),
            any((row == "holds").all() for row in rows),
            refuted=all((row == "fails").any() for row in rows),
        ),
        "For Gaussians, Noise and the first half of Mode are one limit up to a change of units, "
        "and ask for opposite values. No measure that is free of units has both.",
        _ROW_RULE,
    )


def _none_other_has_all_six(tables: dict[str, pd.DataFrame]) -> Claim:
    others = pd.concat(tables.values()).drop(index="KLinf")
    most = (others == "holds").sum(axis=1).max()
    return Claim(
        "Section 3.3",
        "None of the six other measures has all six properties.",
        "",
        f"None has more than {most}, whatever the convention for the weights.",
        Outcome.of(most < len(PROPERTIES), refuted=True),
    )


def _ranges() -> Iterator[Claim]:
    """One claim for each range that differs, and one for all that agree."""
    agreeing = {}
    for name in MEASURES:
        report, stated = check_properties(name), _STATED_RANGES[name]
        found = report.minimum, report.maximum
        paper, ours = (" to ".join(map(format_number, ends)) for ends in (stated, found))
        if np.allclose(found, stated, atol=1e-4):
            agreeing[name] = f"{name} from {ours}"
        else:
            statement = f"{name} ranges from {paper}."
            yield Claim(
                "Appendix A", statement, paper, f"It ranges from {ours}.", Outcome.DOES_NOT_HOLD
            )
    if agreeing:
        statement = f"{listed(agreeing)} have the ranges that the appendix states."
        ours = f"We get {listed(agreeing.values())}."
        yield Claim("Appendix A", statement, "", ours, Outcome.HOLDS)


def _mode_needs_the_other_two(tables: dict[str, pd.DataFrame]) -> Claim:
    def obeys(table: pd.DataFrame) -> pd.Series:
        lacks_one = (table[["Equality", "Orthogonality"]] == "fails").any(axis=1)
        return ~(lacks_one & (table["Mode"] == "holds"))

    own, gap = obeys(tables["as defined"]), property_table([_entropy_gap])
    return Claim(
        "Appendix A, preliminary 6",
        "Any measure that lacks Equality or Orthogonality also lacks Mode.",
        "",
        f"It is true of {own.sum()} of the paper's {len(own)} measures. The difference of "
        f"entropies, |H(p_k) − H(p_l)|, has {_having(gap.iloc[0])}.",
        Outcome.of(own.all() and obeys(gap).all(), refuted=True),
        "Mode tries only one way of becoming orthogonal, by narrowing. A measure can see that, "
        "and be blind to distance.",
    )


def _entropy_gap(pair: Pair) -> float:
    return abs(pair.entropy_a - pair.entropy_b)


def _log_weight() -> Claim:
    def log_weighted(name: str, pair: Pair) -> float:
        weight = min(pair.weight_a, pair.weight_b)
        return math.log(weight) * as_measure(name).formula(pair) / weight

    names = ("Bhat", "KLdiv", "KLinf")
    table = property_table({name: partial(log_weighted, name) for name in names})
    count = (table["Outlier"] == "holds").sum()
    lost = table.columns[(table == "fails").all()]
    return Claim(
        "Section 5",
        "Bhat, KLdiv and KLinf keep the Outlier property with log min(π) in place of min(π).",
        "",
        f"We find that {count} of the {len(names)} keep it.",
        Outcome.of(count == len(names), refuted=(table["Outlier"] == "fails").any()),
        f"The factor is negative, so unlike pairs merge first. All three fail {listed(lost)}.",
    )
