"""Claims about the measures themselves: Table 1, section 3, Appendices A and B, and two remarks."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from hybridlib.measures import MEASURES, Pair, Pairs
from hybridlib.measures.formulas import as_measure
from hybridlib.paper.claims.claim import Claim, Verdict
from hybridlib.paper.panels import PANELS, appendix_b, normal_mixture
from hybridlib.paper.probes import Probe
from hybridlib.paper.properties import (
    PROPERTIES,
    check_properties,
    format_number,
    paper_table,
    property_table,
)

__all__ = ["claims"]

_FLOOR = float(np.finfo(float).eps)
_STATED_RANGES = {
    "SE": (-math.inf, 0),
    "wSE": (-math.inf, 0),
    "JS": (0, math.log(2)),
    "Err": (0.5, 1),
    "Bhat": (0, math.inf),
    "KLdiv": (0, math.inf),
    "KLinf": (0, math.inf),
}


def claims(seed: int = 0) -> list[Claim]:
    """Check each statement. Nothing here is random, so `seed` has no effect."""
    table = property_table()
    return [
        *_table_rows(table),
        _all_six(table),
        _none_other_has_all_six(table),
        *_inequalities(),
        _outlier_is_never_merged(),
        *_ranges(),
        _js_is_weighted_kl(),
        _bhattacharyya_is_f_divergence(),
        *_gaussian_formulas(),
        _rates(),
        _log_weight(),
    ]


def _having(row: pd.Series) -> str:
    return ", ".join(row.index[row == "holds"]) or "none"


def _table_rows(table: pd.DataFrame) -> Iterator[Claim]:
    # Equality and Orthogonality are defined for equal weights. Mode's definition names no weights.
    as_written = table.assign(Mode=property_table(equal_weights=False)["Mode"])
    stated = paper_table()
    for name in stated.index:
        printed, ours, literal = stated.loc[name], table.loc[name], as_written.loc[name]
        reading = (
            f"Mode is followed at equal weights, as in Appendix A. At unequal ones it "
            f"{literal['Mode']}."
        )
        yield Claim(
            "Table 1",
            f"{name} has the properties marked in its row, and no others.",
            _having(printed),
            _having(ours),
            Verdict.of(literal.equals(printed), ours.equals(printed)),
            "" if literal.equals(ours) else reading,
        )


def _all_six(table: pd.DataFrame) -> Claim:
    exact, floored = table.loc["KLinf"], property_table("KLinf", density_floor=_FLOOR).iloc[0]
    return Claim(
        "Section 3.3",
        "KLinf has all six properties.",
        "6 of 6",
        f"{(exact == 'holds').sum()} of 6",
        Verdict.of((exact == "holds").all(), (floored == "holds").all()),
        f"With densities floored at {_FLOOR:.1e} it has {_having(floored)}.",
    )


def _none_other_has_all_six(table: pd.DataFrame) -> Claim:
    most = (table.drop(index="KLinf") == "holds").sum(axis=1).max()
    return Claim(
        "Section 3.3",
        "None of the six other measures has all six properties.",
        "at most 5",
        f"at most {most}",
        Verdict.of(most < len(PROPERTIES)),
    )


def _inequalities() -> Iterator[Claim]:
    as_written = appendix_b(sigma_is_variance=True).groupby("panel")["holds"].all()
    for letter, rows in appendix_b().groupby("panel"):
        sides = zip(rows["left"], rows["right"], strict=True)
        yield Claim(
            f"Appendix B ({letter})",
            f"{PANELS[str(letter)].title}: {'; '.join(rows['statement'])}.",
            "no values given",
            "; ".join(f"{a:.5g} against {b:.5g}".replace("-", "−") for a, b in sides),
            Verdict.of(as_written[letter] and rows["holds"].all(), rows["holds"].all()),
            "" if as_written[letter] else "Each σ is a standard deviation, not a variance.",
        )


def _outlier_is_never_merged() -> Claim:
    weights = 10.0 ** -np.arange(3, 16)
    merged = 0
    for weight in weights:
        mixture = normal_mixture([0.505, 0.495 - weight, weight], [-1, 4, 10], [1, 1, 0.5])
        values = Pairs(mixture).matrix(measure="Err")
        merged += bool(np.nanmin(values[2]) <= values[0, 1])
    return Claim(
        "Section 3.3",
        "Err passes over the outlier of Figure 4(b), however small its weight.",
        "never merged first",
        f"merged first at {merged} of {len(weights)} weights, down to {weights[-1]:.0e}",
        Verdict.of(merged == 0),
    )


def _ranges() -> Iterator[Claim]:
    """One claim for each range that differs, and one for all that agree."""
    agreeing = []
    for name in MEASURES:
        report, stated = check_properties(name), _STATED_RANGES[name]
        found = report.minimum, report.maximum
        texts = [" to ".join(map(format_number, ends)) for ends in (stated, found)]
        if np.allclose(found, stated, atol=1e-4):
            agreeing.append([f"{name} {text}" for text in texts])
        else:
            statement = f"{name} ranges from {texts[0]}."
            yield Claim("Appendix A", statement, texts[0], texts[1], Verdict.DOES_NOT_HOLD)
    if agreeing:
        paper, ours = ("; ".join(column) for column in zip(*agreeing, strict=True))
        yield Claim("Appendix A", "The other ranges are as stated.", paper, ours, Verdict.HOLDS)


def _js_is_weighted_kl() -> Claim:
    pairs = Pairs(normal_mixture([0.7, 0.3], [0, 2], [1, 0.5]))

    def information_about_the_blend(log_a: np.ndarray, log_b: np.ndarray) -> np.ndarray:
        log_blend = np.logaddexp(math.log(0.7) + log_a, math.log(0.3) + log_b)
        return 0.7 * np.exp(log_a) * (log_a - log_blend) + 0.3 * np.exp(log_b) * (log_b - log_blend)

    js, kl = pairs.value(0, 1, "JS"), pairs.pair(0, 1).integrate(information_about_the_blend)
    return Claim(
        "Section 3.3",
        "JS is a weighted form of the Kullback-Leibler divergence.",
        "equal",
        f"{js:.4f} and {kl:.4f}",
        Verdict.of(math.isclose(js, kl, rel_tol=1e-3)),
        "The weighted mean of each density's information against the blend of the two.",
    )


def _bhattacharyya_is_f_divergence() -> Claim:
    # Let two densities each move half their mass to the same distant place. Every f-divergence
    # between them is then halved.
    pairs = Pairs(normal_mixture([0.25] * 4, [0, 3, 100, 100], [1] * 4))
    whole, halved = pairs.pair(0, 1), pairs.pair([0, 2], [1, 3])
    ratio = halved.log_affinity / whole.log_affinity
    hellinger_ratio = (1 - halved.affinity) / (1 - whole.affinity)
    return Claim(
        "Appendix A",
        "The Bhattacharyya distance is an f-divergence, so it halves when both densities move "
        "half their mass to one distant place.",
        "0.500",
        f"{ratio:.3f}; for 1 − ρ, {hellinger_ratio:.3f}",
        Verdict.of(abs(ratio - 0.5) < 1e-3, abs(hellinger_ratio - 0.5) < 1e-3),
        "An increasing function of an f-divergence, 1 − ρ. The paper's arguments need no more.",
    )


def _gaussian_formulas() -> Iterator[Claim]:
    """Appendix A's closed forms where Σ_k = a Σ_l, against the library's integrals."""
    a, d = 0.25, 2
    pair = Pairs(Probe(0.5, 0.5, deviation_a=math.sqrt(a), n_features=d).mixture()).pair(0, 1)
    setting = f"at a = {a}, d = {d}"
    distance = math.log((a + 1) ** d / (2**d * a ** (d / 2))) / 2
    yield Claim(
        "Appendix A",
        f"The Bhattacharyya distance of two Gaussians with one mean, {setting}.",
        f"{distance:.4f}",
        f"{-pair.log_affinity:.4f}",
        Verdict.of(math.isclose(distance, -pair.log_affinity)),
    )
    log_determinant_ratio = -d * math.log(a)
    printed, mended = ((a * d - d + sign * log_determinant_ratio) / 2 for sign in (-1, 1))
    yield Claim(
        "Appendix A",
        f"The general formula for the Kullback-Leibler information of two Gaussians, {setting}.",
        format_number(printed),
        format_number(pair.kl_ab),
        Verdict.of(math.isclose(printed, pair.kl_ab), math.isclose(mended, pair.kl_ab)),
        "The sign of the log-determinant term is a misprint.",
    )
    printed, mended = ((a * d - d - power * math.log(a)) / 2 for power in (1, d))
    yield Claim(
        "Appendix A",
        f"The formula in a, the ratio of variances, for the smaller Kullback-Leibler "
        f"information, {setting}.",
        format_number(printed),
        format_number(pair.kl_ab),
        Verdict.of(math.isclose(printed, pair.kl_ab), math.isclose(mended, pair.kl_ab)),
        "Its logarithm lacks a factor d, so it is right in one dimension.",
    )


def _rates() -> Claim:
    a = 1e-6
    pairs = Pairs(Probe(0.5, 0.5, deviation_b=math.sqrt(a)).mixture())
    klinf, kldiv = pairs.value(0, 1, "KLinf"), pairs.value(0, 1, "KLdiv")
    return Claim(
        "Section 4.1",
        "As a goes to 0 in the Mode property, KLinf grows faster than KLdiv.",
        "KLinf is faster",
        f"KLinf {klinf:.1f}, KLdiv {kldiv:,.0f} at a = {a:.0e}",
        Verdict.of(klinf > kldiv),
        "KLinf grows like log(1/a), and KLdiv like 1/a.",
    )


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
        "3 of 3",
        f"{count} of {len(names)}",
        Verdict.of(count == len(names)),
        f"The factor is negative, so unlike pairs merge first. All three fail {', '.join(lost)}.",
    )
