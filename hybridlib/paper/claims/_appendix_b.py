"""What the paper says of the mixtures in its Figure 4."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hybridlib.measures import Pair, Pairs
from hybridlib.measures.formulas import Formula
from hybridlib.mixture import Mixture
from hybridlib.paper.claims._evidence import listed
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.panels import PANELS, appendix_b, normal_mixture
from hybridlib.paper.properties import check_properties, format_number


def claims(table_1: pd.DataFrame) -> Iterator[Claim]:
    yield from _inequalities()
    yield _outlier_is_never_merged()
    yield _robust_measures_absorb(list(table_1.index[table_1["Outlier"] == "holds"]))
    yield _any_measure_without_outlier(table_1)
    yield _any_measure_without_noise(list(table_1.index[table_1["Noise"] == "fails"]))


def _inequalities() -> Iterator[Claim]:
    as_written = appendix_b(sigma_is_variance=True).groupby("panel")["holds"].all()
    for letter, rows in appendix_b().groupby("panel"):
        sides = zip(rows["left"], rows["right"], strict=True)
        values = listed(f"{a:.5g} against {b:.5g}".replace("-", "−") for a, b in sides)
        holds, title = rows["holds"].all(), PANELS[str(letter)].title.lower()
        yield Claim(
            f"Appendix B ({letter})",
            f"In Figure 4({letter}) ({title}), {listed(rows['statement'])}.",
            "",
            f"We get {values}.",
            Outcome.of(as_written[letter] and holds, holds, refuted=True),
            "" if as_written[letter] else "Each σ is a standard deviation, not a variance.",
            "It holds as written if it is true whether σ is a variance or a standard deviation.",
        )


def _with_outlier(weight: float) -> Mixture:
    return normal_mixture([0.505, 0.495 - weight, weight], [-1, 4, 10], [1, 1, 0.5])


def _takes_outlier_first(mixture: Mixture, measure: str | Formula) -> bool:
    values = Pairs(mixture).matrix(measure=measure)
    return bool(np.nanmin(values[2]) <= values[0, 1])


def _outlier_is_never_merged() -> Claim:
    weights = 10.0 ** -np.arange(3, 16)
    merged = sum(_takes_outlier_first(_with_outlier(weight), "Err") for weight in weights)
    return Claim(
        "Section 3.3",
        "Err passes over the outlier of Figure 4(b), however small its weight.",
        "",
        f"It merges the outlier first at {merged} of {len(weights)} weights, down to "
        f"{weights[-1]:.0e}.",
        Outcome.of(merged == 0, refuted=True),
    )


def _robust_measures_absorb(robust: list[str]) -> Claim:
    absorbing = [name for name in robust if _takes_outlier_first(PANELS["b"].mixture, name)]
    return Claim(
        "Section 3.2",
        "The measures that are robust to outliers merge the outlier of Figure 4(b) first.",
        "",
        f"{listed(robust)} have the Outlier property. The outlier is merged first by "
        f"{listed(absorbing)}.",
        Outcome.of(robust and absorbing == robust, refuted=True),
    )


def _any_measure_without_outlier(table_1: pd.DataFrame) -> Claim:
    def by_share(pair: Pair) -> float:
        return -min(pair.share_a, pair.share_b) * pair.log_affinity

    # At any weights, so that the counter-example stands under every reading of Orthogonality.
    report = check_properties(by_share, equal_weights=False)
    applies = report["Orthogonality"].holds and report["Outlier"].holds is False
    mixture = _with_outlier(1e-12)
    absorbs = _takes_outlier_first(mixture, by_share)
    own = table_1.index[(table_1["Orthogonality"] == "holds") & (table_1["Outlier"] == "fails")]
    obeying = [name for name in own if not _takes_outlier_first(mixture, name)]
    return Claim(
        "Appendix B (b)",
        "Any measure with Orthogonality but not Outlier passes over the outlier of Figure 4(b), as "
        "its weight goes to zero.",
        "",
        f"Of {listed(own)}, it is true of {listed(obeying)}. "
        "Bhat with min(w_k, w_l) in place of min(π_k, π_l) "
        f"{'is' if applies else 'is not'} such a measure, and "
        f"{'merges the outlier first' if absorbs else 'passes over the outlier'}.",
        Outcome.of(len(obeying) == len(own) and not absorbs, refuted=applies and absorbs),
        "A measure may lack Outlier just when both weights shrink, as Appendix A shows for JS.",
    )


def _any_measure_without_noise(own: list[str]) -> Claim:
    def squared_difference(pair: Pair) -> float:
        return pair.integrate(lambda log_a, log_b: (np.exp(log_a) - np.exp(log_b)) ** 2)

    old = PANELS["c"].mixture
    widened = old.covariances * np.array([1, 1, 1e12, 1e12])[:, None, None]
    pairs = Pairs(Mixture(old.weights, old.means, widened))

    def sides(measure: str | Formula) -> tuple[float, float]:
        return pairs.value(0, 1, measure), pairs.value(0, [2, 3], measure)

    obeying = [name for name in own if np.less(*sides(name))]
    applies = check_properties(squared_difference)["Noise"].holds is False
    clusters, noise = sides(squared_difference)
    return Claim(
        "Appendix B (c)",
        "Any measure without the Noise property joins the two clusters of Figure 4(c) before the "
        "noise, as the noise spreads out.",
        "",
        f"It is true of {listed(obeying)}. The integral of (p_k − p_l)² "
        f"{'lacks' if applies else 'may have'} Noise, and gives {format_number(clusters)} for the "
        f"two clusters and {format_number(noise)} for a cluster and the noise.",
        Outcome.of(obeying == own and clusters < noise, refuted=applies and noise < clusters),
        "To lack Noise is only to miss the minimum, which can leave a value low enough to win.",
        "We make the noise a million times as wide.",
    )
