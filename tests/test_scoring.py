from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hybridlib.scoring import (
    best_merging,
    class_counts,
    minimum_misclassification,
    misclassification_of_cut,
    misclassification_rate,
)

shapes = st.tuples(st.integers(1, 5), st.integers(1, 4))
tables = arrays(int, shapes, elements=st.integers(0, 30), fill=st.nothing()).filter(np.any)


def rate_by_trying_every_matching(counts, cut):
    size = max(max(cut) + 1, counts.shape[1])
    padded = np.pad(counts, [(0, 0), (0, size - counts.shape[1])])
    matchings = np.array(list(permutations(range(size))))
    right = padded[np.arange(len(counts)), matchings[:, list(cut)]].sum(axis=1).max()
    return 1 - right / counts.sum()


@given(tables, st.integers(1, 4))
def test_the_minimum_matches_brute_force(counts, asked):
    n_clusters = min(asked, len(counts))
    cuts = [c for c in product(range(n_clusters), repeat=len(counts)) if len(set(c)) == n_clusters]
    expected = min(rate_by_trying_every_matching(counts, cut) for cut in cuts)
    assert minimum_misclassification(counts, asked) == pytest.approx(expected)
    assert set(best_merging(counts, asked)) == set(range(n_clusters))


@given(tables, st.integers(0, 100))
def test_rates_match_brute_force(counts, seed):
    cut = np.random.default_rng(seed).integers(3, size=len(counts))
    components, classes = np.repeat(np.indices(counts.shape).reshape(2, -1), counts.ravel(), axis=1)
    expected = pytest.approx(rate_by_trying_every_matching(counts, cut))
    assert misclassification_of_cut(counts, cut) == expected
    assert misclassification_rate(cut[components], classes) == expected


def test_a_class_that_is_nowhere_the_majority_still_gets_a_cluster():
    assert minimum_misclassification([[9, 1], [8, 0], [5, 4]]) == pytest.approx(6 / 27)


def test_counts_take_text_classes_and_leave_noise_out():
    classes = pd.Series(["b", "a", "junk", "a"])
    counts = class_counts([0, 0, 1, 2], classes, n_components=4, noise="junk")
    assert counts.tolist() == [[1, 1], [0, 0], [1, 0], [0, 0]]
    assert misclassification_rate(["x", "y", "y", "y"], [0, 1, -1, -1], noise=-1) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: misclassification_rate([0, 1], [0]), "2 labels but 1 classes"),
        (lambda: misclassification_rate([], []), "at least 1"),
        (lambda: misclassification_rate([0, 1], ["a", None]), "classes is missing at row 1"),
        (lambda: misclassification_rate([0], [-1], noise=-1), "nothing is left"),
        (lambda: class_counts([0, -1], [0, 1]), "from 0 upwards"),
        (lambda: class_counts([0, 3], [0, 1], n_components=2), "at least 4"),
        (lambda: misclassification_of_cut([[1, 2]], [0, 1]), "2 components but counts has 1"),
        (lambda: minimum_misclassification([[0, 0]]), "not all zero"),
        (lambda: minimum_misclassification(np.eye(40), 20), "too large a search"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
