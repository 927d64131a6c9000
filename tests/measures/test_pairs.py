import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridlib import Mixture, dissimilarity, merge
from hybridlib.measures import EXTRA_MEASURES, MEASURES, Pairs

ALL = MEASURES + EXTRA_MEASURES
UNIT_FREE = [name for name in ALL if name != "wSE"]
A, B = [0, 2], [1, 3]
settings = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 10**6),
        "d": st.integers(1, 3),
        "spread": st.sampled_from([0.1, 2, 30]),
        "dof": st.sampled_from([None, None, (1, 4, 30)]),
    }
)


@given(settings)
def test_measures_are_symmetric_and_within_their_ranges(random_mixture, setting):
    pairs = Pairs(random_mixture(**setting))
    ranges = {"SE": (-np.log(2) - 1e-12, 0), "wSE": (-np.inf, np.inf), "JS": (0, np.log(2))}
    ranges |= {"Err": (0.5, 1), "DEMP": (0, 1), "ridgeline": (0, 1)}
    for measure in ALL:
        low, high = ranges.get(measure, (0, np.inf))
        assert low <= pairs.value(A, B, measure) == pairs.value(B, A[::-1], measure) <= high


@given(settings)
def test_a_value_does_not_depend_on_earlier_work(random_mixture, setting):
    mixture = random_mixture(**setting)
    used = Pairs(mixture)
    for measure in reversed(ALL):
        merge(used, measure, density_floor=1e-3)
    for measure in ALL:
        assert used.value(A, B, measure) == dissimilarity(mixture, A, B, measure)


@given(settings)
@pytest.mark.slow
def test_units_and_origin_do_not_matter(random_mixture, setting):
    plain = random_mixture(**setting)
    scales = np.array([1e6, 1e-5, 1])[: plain.n_features]
    means = plain.means * scales + 1.7e3 * scales
    moved = Mixture(plain.weights, means, plain.covariances * np.outer(scales, scales), plain.dof)
    for measure in UNIT_FREE:
        expected = dissimilarity(plain, A, B, measure)
        assert dissimilarity(moved, A, B, measure) == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("d", [2, 3, 5])
def test_the_order_of_columns_hardly_matters(random_mixture, d):
    plain = random_mixture(d, d, spread=1)
    swapped = Mixture(plain.weights, plain.means[:, ::-1], plain.covariances[:, ::-1, ::-1])
    for measure in MEASURES:
        expected = dissimilarity(plain, A, B, measure)
        assert dissimilarity(swapped, A, B, measure) == pytest.approx(expected, rel=0.005)


def test_the_floor_touches_only_the_kl_measures(random_mixture):
    pairs = Pairs(random_mixture(0, spread=10))
    changed = [name for name in ALL if pairs.value(A, B, name, 1e-6) != pairs.value(A, B, name)]
    assert changed == ["KLdiv", "KLinf"]
    assert pairs.value(A, B, "KLinf", 0) == pairs.value(A, B, "KLinf")


@pytest.mark.parametrize("dof", [None, [3, 10]])
def test_a_users_integral_matches_the_built_in_ones(random_mixture, dof):
    pair = Pairs(random_mixture(3, spread=1, dof=dof)).pair(B, A)
    assert pair.integrate(lambda a, b: np.exp(a)) == pytest.approx(1, abs=1e-3)
    assert pair.integrate(lambda a, b: np.exp(a) * (a - b)) == pytest.approx(pair.kl_ab, rel=0.005)
    assert pair.integrate(lambda a, b: np.exp((a + b) / 2)) == pytest.approx(pair.affinity, 0.005)


def test_a_users_measure_and_any_letter_case(random_mixture):
    mixture = random_mixture(0)

    def mine(pair):
        return min(pair.weight_a, pair.weight_b) * (pair.kl_ab + pair.kl_ba)

    assert dissimilarity(mixture, A, B, mine) == dissimilarity(mixture, np.array(A), B, "kldiv")


def test_matrix_holds_every_value(random_mixture):
    pairs = pickle.loads(pickle.dumps(Pairs(random_mixture(0))))
    matrix = pairs.matrix([0, [1, 3], 2], "JS")
    assert np.isnan(matrix.diagonal()).all()
    assert matrix[1, 2] == matrix[2, 1] == pairs.value([3, 1], 2, "JS")
    assert pairs.matrix().shape == (4, 4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a": 4}, "component=4 .* from 0 to 3"),
        ({"a": -1}, "component=-1"),
        ({"a": 0.5}, "component=0.5"),
        ({"a": np.array(7)}, "component=7"),
        ({"a": []}, "empty"),
        ({"a": [0, 1]}, "Component 1 is listed twice"),
        ({"measure": "KL"}, "'SE', .*'KLinf', 'DEMP'"),
        ({"measure": lambda pair: np.nan}, r"gave nan for components \[0\] and \[1\]"),
        ({"measure": lambda pair: None}, "one finite number"),
        ({"density_floor": -1}, "density_floor=-1"),
    ],
)
def test_bad_arguments_are_named(random_mixture, arguments, message):
    with pytest.raises(ValueError, match=message):
        dissimilarity(random_mixture(0), **{"a": 0, "b": 1} | arguments)


def test_rows_are_not_a_mixture():
    with pytest.raises(TypeError, match="must be a Mixture, not ndarray"):
        dissimilarity(np.zeros((5, 2)), 0, 1)
