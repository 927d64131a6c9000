import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridlib.measures import MEASURES
from hybridlib.measures.formulas import as_measure
from hybridlib.paper.properties import PROPERTIES, check_properties, paper_table, property_table

INF = math.inf
FLOOR = 2.2e-16


def marks(report):
    """The verdicts in the order Equality, Orthogonality, Symmetry, Outlier, Noise, Mode."""
    return "".join({True: "x", False: "-", None: "?"}[report[name].holds] for name in PROPERTIES)


def weight(pair):
    return min(pair.weight_a, pair.weight_b)


def distance(pair):
    return -pair.log_affinity


def bhat(pair):
    return weight(pair) * distance(pair)


def gap(pair):
    return float(np.linalg.norm(pair.mixture.means[pair.a[0]] - pair.mixture.means[pair.b[0]]))


def total_variation(pair):
    return pair.integrate(lambda log_a, log_b: abs(np.exp(log_a) - np.exp(log_b))) / 2


# Each verdict follows from these facts. The Bhattacharyya distance is 0 for twins, ignores the
# weights, and grows like gap² as the means part and like the log of the ratio of the deviations.
INVENTED = {
    "unweighted": (distance, "xxx--x", 0, INF),
    "one-way": (lambda p: weight(p) * p.kl_ab, "xx-x-x", 0, INF),
    "one weight only": (lambda p: p.weight_a * distance(p), "xx---x", 0, INF),
    "total variation": (total_variation, "xxx--x", 0, 1),
    # Orthogonal pairs get their weight, which is the maximum only when that is 1/2.
    "hellinger": (lambda p: weight(p) * math.sqrt(1 - p.affinity), "x-xx--", 0, 0.5),
    "means alone": (lambda p: weight(p) * gap(p), "xxxx--", 0, INF),
    # Shrinking both weights together leaves the shares as they were.
    "shares": (lambda p: p.share_a * p.share_b * distance(p), "xxx--x", 0, INF),
    "twins differ": (lambda p: bhat(p) + 0.01 * weight(p), "-xxx--", 0, INF),
    # An increasing function of Bhat has its properties, however slowly it gets there.
    "log log growth": (lambda p: math.log1p(bhat(p)), "xxxx-x", 0, INF),
    "1/log ceiling": (lambda p: bhat(p) / (1 + bhat(p)), "xxxx-x", 0, 1),
    "step": (lambda p: float(bhat(p) > 0.1), "xxxx-x", 0, 1),
    "1/log floor": (lambda p: -distance(p) / math.log(weight(p)), "xxxx-x", 0, INF),
    "1/log, not to the floor": (
        lambda p: distance(p) * (0.05 - 1 / math.log(weight(p))),
        "xxx--x",
        0,
        INF,
    ),
    # Negative, and unbounded below in the weight and in the distance.
    "log weight": (lambda p: math.log(weight(p)) * distance(p), "--xxx-", -INF, 0),
    # exp(-entropy) falls like 1 / deviation of the wider one, which beats a logarithm.
    "all six": (lambda p: bhat(p) * math.exp(-max(p.entropy_a, p.entropy_b)), "xxxxxx", 0, INF),
    "constant": (lambda p: 3.0, "xxxxxx", 3, 3),
}


@pytest.mark.parametrize(("measure", "expected", "low", "high"), INVENTED.values(), ids=INVENTED)
def test_invented_measures_get_the_verdicts_and_ranges_that_can_be_proved(
    measure, expected, low, high
):
    report = check_properties(measure)
    assert marks(report) == expected
    assert (report.minimum, report.maximum) == pytest.approx((low, high), abs=1e-4)


BUILT_IN = {
    "SE": ("-xx---", -math.log(2), 0),
    "wSE": ("--x---", -INF, INF),
    "JS": ("xxx--x", 0, math.log(2)),
    "Err": ("xxx--x", 0.5, 1),
    "Bhat": ("xxxx-x", 0, INF),
    "KLdiv": ("xxxx-x", 0, INF),
    "KLinf": ("xxxx-x", 0, INF),
    "DEMP": ("-xx---", 0, 1),
    "ridgeline": ("xxx-x-", 0, 1),
}


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_measures(name):
    report = check_properties(name.lower())
    assert (report.name, marks(report)) == (name, BUILT_IN[name][0])
    assert (report.minimum, report.maximum) == pytest.approx(BUILT_IN[name][1:], abs=1e-6)


@pytest.mark.parametrize("name", [*BUILT_IN, *INVENTED])
@settings(max_examples=4)
@given(power=st.floats(-12, 12), shift=st.floats(-1e4, 1e4))
def test_rescaling_and_shifting_change_no_verdict(name, power, shift):
    formula, expected = (
        INVENTED[name][:2] if name in INVENTED else (as_measure(name).formula, BUILT_IN[name][0])
    )
    assert marks(check_properties(lambda pair: 10**power * (formula(pair) + shift))) == expected


def test_the_name_plays_no_part():
    def KLinf(pair):
        return as_measure("SE").formula(pair)

    assert marks(check_properties(KLinf)) == BUILT_IN["SE"][0]


def test_table_1_differs_from_the_paper_in_three_cells():
    differs = (property_table() != paper_table()).stack()
    assert list(differs.index[differs]) == [
        ("JS", "Orthogonality"),
        ("JS", "Mode"),
        ("KLinf", "Noise"),
    ]


def test_unequal_weights_give_the_papers_row_for_js_but_not_for_err():
    table = property_table(["JS", "Err"], equal_weights=False)
    assert table.loc["JS"].equals(paper_table().loc["JS"])
    assert list(table.loc["Err", ["Equality", "Mode"]]) == ["fails", "fails"]


def test_the_floor_trades_orthogonality_for_noise():
    report = check_properties("KLinf", density_floor=FLOOR)
    assert marks(report) == "x-xxx-"
    assert marks(check_properties("KLdiv", density_floor=FLOOR)) == "x-xx-x"
    entropy = math.log(2 * math.pi * math.e) / 2
    trace = report["orthogonality"].traces[0]
    ceiling = trace.path.probes[0].weight_a * (-math.log(FLOOR) - entropy)
    assert trace.limit.value == pytest.approx(ceiling, rel=1e-5)


def test_klinf_grows_like_a_logarithm_along_the_noise_path():
    trace = check_properties("KLinf")["Noise"].traces[0]
    deviations = 10.0 ** np.array(trace.path.exponents)
    assert trace.values == pytest.approx((np.log(deviations) + (deviations**-2 - 1) / 2) / 3)
    assert (trace.limit.value, trace.target) == (INF, 0)


@pytest.mark.parametrize(
    "measure",
    [lambda p: math.tanh(bhat(p) / 1000), lambda p: math.log1p(math.log1p(bhat(p)))],
    ids=["levels off late", "log log log"],
)
def test_a_limit_beyond_reach_is_undecided_and_not_wrong(measure):
    report = check_properties(measure)
    assert (report["Mode"].verdict, report["Noise"].verdict) == ("undecided", "fails")


def test_overflow_far_along_a_path_is_not_an_error():
    assert marks(check_properties(lambda p: np.exp(bhat(p)))) == "xxxx-x"
    assert marks(check_properties(lambda p: math.exp(8 * bhat(p)))) == "x?xx-x"


def test_a_textbook_formula_whose_determinants_overflow_gets_the_same_verdicts():
    def by_hand(pair):
        first, second = pair.mixture.covariances[[*pair.a, *pair.b]]
        mean, det = (first + second) / 2, np.linalg.det
        shape = np.log(det(mean) / np.sqrt(det(first) * det(second))) / 2
        return weight(pair) * (gap(pair) ** 2 / mean[0, 0] / 8 + shape)

    report = check_properties(by_hand)
    assert (marks(report), report.minimum, report.maximum) == BUILT_IN["Bhat"]


def test_a_broken_measure_is_reported_with_the_pair():
    with pytest.raises(ValueError, match="finite number") as caught:
        check_properties(lambda pair: math.nan)
    assert "weights 0.5 and 0.5" in caught.value.__notes__[0]
    with pytest.raises(AttributeError, match="wieght"):
        check_properties(lambda pair: pair.wieght)


@pytest.mark.parametrize(
    "options", [{"measure": "KL"}, {"density_floor": -1}, {"equal_weights": "perhaps"}]
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        check_properties(**{"measure": "SE", **options})


def test_reports_and_tables_read_well():
    report = check_properties("SE")
    assert repr(report).startswith("SE ranges from −0.6931 to 0\n  Equality       fails")
    assert f"−{0.4 * math.log(2):.4f} for twins" in report.to_frame().loc["Equality", "evidence"]
    assert list(property_table().index) == list(MEASURES)
    assert list(property_table({"mine": bhat}).index) == ["mine"]
    assert list(property_table(bhat).index) == ["bhat"]
    with pytest.raises(ValueError, match="'Outlier'"):
        report["Outliers"]
