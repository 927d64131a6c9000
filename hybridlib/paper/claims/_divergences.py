"""What the paper says of f-divergences, and its closed forms for Gaussians."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from hybridlib.measures import Pair, Pairs
from hybridlib.measures.formulas import as_measure
from hybridlib.paper.claims._evidence import listed
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.panels import normal_mixture
from hybridlib.paper.probes import Probe
from hybridlib.paper.properties import format_number, property_table

_HALVING = (
    "An f-divergence is halved when both densities move half their mass to one distant place. "
    "This is necessary, not sufficient."
)


def claims() -> Iterator[Claim]:
    yield _js_is_weighted_kl()
    yield _err_is_f_divergence()
    yield _bhattacharyya_is_f_divergence()
    yield _f_divergences_have_mode()
    yield from _gaussian_formulas()
    yield _rates()


def _js_is_weighted_kl() -> Claim:
    pairs = Pairs(normal_mixture([0.7, 0.3], [0, 2], [1, 0.5]))

    def information_about_the_blend(log_a: np.ndarray, log_b: np.ndarray) -> np.ndarray:
        log_blend = np.logaddexp(math.log(0.7) + log_a, math.log(0.3) + log_b)
        return 0.7 * np.exp(log_a) * (log_a - log_blend) + 0.3 * np.exp(log_b) * (log_b - log_blend)

    js, kl = pairs.value(0, 1, "JS"), pairs.pair(0, 1).integrate(information_about_the_blend)
    return Claim(
        "Section 3.3",
        "JS is a weighted form of the Kullback-Leibler divergence.",
        "",
        f"For one pair of Gaussians, JS is {js:.4f} and the weighted form is {kl:.4f}.",
        Outcome.of(math.isclose(js, kl, rel_tol=1e-3), refuted=True),
        rule="JS must equal the weighted mean of each density's information against their blend.",
    )


def _halving_ratio(divergence: Callable[[Pair], float]) -> float:
    pairs = Pairs(normal_mixture([0.25] * 4, [0, 3, 100, 100], [1] * 4))
    return divergence(pairs.pair([0, 2], [1, 3])) / divergence(pairs.pair(0, 1))


def _is_half(ratio: float) -> bool:
    return abs(ratio - 0.5) < 1e-3


def _err_is_f_divergence() -> Claim:
    err = as_measure("Err").formula
    plain = _halving_ratio(err)
    shifted = _halving_ratio(lambda pair: err(pair) - max(pair.share_a, pair.share_b))
    return Claim(
        "Section 3.3",
        "Err is an f-divergence.",
        "",
        f"A change that halves every f-divergence multiplies Err by {plain:.3f}, and "
        f"Err − max(w_k, w_l) by {shifted:.3f}.",
        Outcome.of(_is_half(plain), _is_half(shifted), refuted=True),
        "It is one up to a constant, at fixed weights: Err − max(w_k, w_l) has "
        "f(t) = min(w_k, w_l) − min(w_k t, w_l).",
        _HALVING,
    )


def _bhattacharyya_is_f_divergence() -> Claim:
    plain = _halving_ratio(lambda pair: -pair.log_affinity)
    hellinger = _halving_ratio(lambda pair: 1 - pair.affinity)
    return Claim(
        "Appendix A",
        "The Bhattacharyya distance is an f-divergence.",
        "",
        f"A change that halves every f-divergence multiplies the distance by {plain:.3f}, and "
        f"1 − ρ by {hellinger:.3f}.",
        Outcome.of(_is_half(plain), _is_half(hellinger), refuted=True),
        "It is an increasing function of an f-divergence, 1 − ρ, which has f(t) = 1 − √t. The "
        "paper's arguments need no more.",
        _HALVING,
    )


def _f_divergences_have_mode() -> Claim:
    named = {
        "Hellinger's 1 − ρ": lambda pair: 1 - pair.affinity,
        "the information I": lambda pair: pair.kl_ab,
        "the divergence J": lambda pair: pair.kl_ab + pair.kl_ba,
    }
    mode = property_table(named, equal_weights=False)["Mode"] == "holds"
    return Claim(
        "Appendix A, preliminary 6",
        "An f-divergence has the Mode property.",
        "",
        f"We try {len(named)} of them, and it holds for {listed(mode.index[mode])}.",
        Outcome.of(False, mode.all(), refuted=True),
        "It is said of the usual f-divergences. That of f(t) = exp(t) − e is infinite for every "
        "a < 1, and so never comes down to its minimum.",
    )


def _gaussian_formulas() -> Iterator[Claim]:
    """Appendix A's closed forms where Σ_k = a Σ_l, against the library's integrals."""
    a, d = 0.25, 2
    pair = Pairs(Probe(0.5, 0.5, deviation_a=math.sqrt(a), n_features=d).mixture()).pair(0, 1)

    def claim(what: str, ours: float, printed: float, mended: float, reading: str) -> Claim:
        return Claim(
            "Appendix A",
            f"The printed formula gives {what}.",
            format_number(printed),
            f"With one mean, a = {a} and d = {d}, the formula gives {format_number(printed)} and "
            f"the integral is {format_number(ours)}.",
            Outcome.of(math.isclose(printed, ours), math.isclose(mended, ours), refuted=True),
            reading,
        )

    distance = math.log((a + 1) ** d / (2**d * a ** (d / 2))) / 2
    yield claim(
        "the Bhattacharyya distance of two Gaussians", -pair.log_affinity, distance, distance, ""
    )
    log_determinant_ratio = -d * math.log(a)
    printed, mended = ((a * d - d + sign * log_determinant_ratio) / 2 for sign in (-1, 1))
    yield claim(
        "the Kullback-Leibler information of two Gaussians",
        pair.kl_ab,
        printed,
        mended,
        "The sign of the log-determinant term is a misprint.",
    )
    printed, mended = ((a * d - d - power * math.log(a)) / 2 for power in (1, d))
    yield claim(
        "the smaller Kullback-Leibler information in terms of a, the ratio of variances",
        pair.kl_ab,
        printed,
        mended,
        "Its logarithm lacks a factor d, so it is right in one dimension.",
    )


def _rates() -> Claim:
    a = 1e-6
    pairs = Pairs(Probe(0.5, 0.5, deviation_b=math.sqrt(a)).mixture())
    klinf, kldiv = pairs.value(0, 1, "KLinf"), pairs.value(0, 1, "KLdiv")
    return Claim(
        "Section 4.1",
        "As a goes to 0 in the Mode property, KLinf grows faster than KLdiv.",
        "",
        f"At a = {a:.0e}, KLinf is {klinf:.1f} and KLdiv is {kldiv:,.0f}.",
        Outcome.of(klinf > kldiv, kldiv > klinf, refuted=True),
        "The two names are swapped by a misprint. KLinf grows like log(1/a) and KLdiv like 1/a, "
        "as Appendix A's formulas and Appendix B (d) show.",
    )
