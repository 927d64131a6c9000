import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridlib.paper.limits import Limit, find_limit

T = 10.0 ** (2.0 ** np.arange(8))


@pytest.mark.parametrize(
    "terms", [T, T**0.01, np.log(T), np.sqrt(np.log(T)), np.log(np.log(T)), 1e-6 * np.log(T)]
)
def test_growth_is_seen_however_slow(terms):
    assert find_limit(terms, 1e-9) == Limit(math.inf)
    assert find_limit(5 - terms, 1e-9) == Limit(-math.inf)


@pytest.mark.parametrize(
    "terms", [1 / T, T**-0.05, 1 / np.log(T), 1 / (3 + np.log(T)), np.log(T) ** -0.5]
)
@given(limit=st.floats(-100, 100), size=st.floats(0.1, 10), sign=st.sampled_from([-1, 1]))
def test_a_finite_limit_lies_within_a_small_margin(terms, limit, size, sign):
    found = find_limit(limit + sign * size * terms, 1e-9)
    assert abs(found.value - limit) <= found.error + 1e-9
    assert found.error < 0.01 * size


def test_a_sequence_too_slow_to_call_is_marked_as_doubtful():
    assert find_limit(np.log(np.log(np.log(10 * T))), 1e-9) == Limit(math.inf, math.inf)


@pytest.mark.parametrize(
    "terms", [[0, 1, 0, 1, 0, 1], [0, 0, 0, 0, 1], [1, 2, math.nan, 4, 5, 6], [math.nan] * 5]
)
def test_no_limit_is_claimed_without_a_trend(terms):
    assert math.isnan(find_limit(terms, 1e-9).value)


def test_growing_rounding_error_is_not_divergence():
    assert find_limit([1, 1 + 1e-14, 1 + 1e-12, 1 + 1e-8], 1e-6).value == pytest.approx(1)


def test_overflow_is_divergence_only_if_the_terms_lead_up_to_it():
    assert find_limit([2, 2, 2, 2, -math.inf], 1e-9) == Limit(2)
    assert math.isnan(find_limit([3, 2, math.inf], 1e-9).value)
    assert find_limit([1, 1e200, math.inf], 1e-9) == Limit(math.inf)
    assert find_limit([3, 2, 2, 2, math.nan, 9], 1e-9) == Limit(2)
