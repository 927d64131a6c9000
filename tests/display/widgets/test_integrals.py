"""With no kernel, the browser's own integrals give the library's values and merges."""

import numpy as np
import pytest

from hybridlib import Mixture, merge
from hybridlib.display import MergeExplorer
from hybridlib.measures import MEASURES

AWKWARD = {
    "far apart": Mixture(
        [0.4, 0.3, 0.2, 0.1], [[0, 0], [90, 0], [0, 200], [500, 500]], [np.eye(2)] * 4
    ),
    "nearly singular": Mixture(
        [0.4, 0.3, 0.2, 0.1],
        [[0, 0], [1, 0], [0, 2], [2, 2]],
        [np.eye(2), np.diag([1, 1e-12]), [[1, 1 - 1e-9], [1 - 1e-9, 1]], 1e-8 * np.eye(2)],
    ),
    "large units": Mixture(
        [0.4, 0.3, 0.2, 0.1],
        np.array([[0, 0], [2, 0], [0, 3], [4, 4]]) * [1e6, 1e-5] + [1.7e9, 0],
        [np.diag([1e12, 1e-10])] * 4,
    ),
}


def check_three_merges(reader, mixture, floor=None):
    reader.check_merge_by_hand(mixture, (0,), (3,), floor)
    reader.check_merge_by_hand(mixture, (1,), (2,), floor)
    reader.check_merge_by_hand(mixture, (0, 3), (1, 2), floor)


@pytest.mark.parametrize("t", [False, True], ids=["gaussian", "t"])
@pytest.mark.parametrize("d", [1, 2, 3, 6])
def test_values_and_ranks_in_any_dimension(read, example, d, t):
    mixture, X = example(4, d, t=t)
    check_three_merges(read(MergeExplorer(mixture, X)), mixture)


@pytest.mark.parametrize("kind", AWKWARD)
def test_values_and_ranks_of_awkward_components(read, kind):
    mixture = AWKWARD[kind]
    check_three_merges(read(MergeExplorer(mixture, mixture.sample(100, 0))), mixture)


def test_values_with_a_density_floor(read):
    mixture = AWKWARD["far apart"]
    reader = read(MergeExplorer(mixture, mixture.sample(100, 0), density_floor=2.2e-16))
    check_three_merges(reader, mixture, floor=2.2e-16)


def test_values_deep_in_a_large_tree(read, example):
    mixture, X = example(25, 2)
    reader = read(MergeExplorer(mixture, X, n_clusters=6))
    groups = reader.groups()
    reader.check_merge_by_hand(mixture, groups[0], groups[-1])
    reader.check_merge_by_hand(mixture, *reader.groups()[1:3])
    reader.check_matrix(mixture, "KLinf")


@pytest.mark.parametrize("kind", ["overlapping", "far apart"])
def test_every_measure_merges_in_the_librarys_order(read, example, kind):
    # Far apart, Err rounds to 1 and SE to 0 for every pair, and the tie-breaks decide.
    mixture = AWKWARD.get(kind) or example(8, 2)[0]
    # Python sends only the tree of the measure on show, so the browser works out all seven.
    reader = read(MergeExplorer(mixture, mixture.sample(100, 0), measure="DEMP"))
    for measure in MEASURES:
        reader.control("Measure").select_option(measure)
        for merges, step in enumerate(merge(mixture, measure).steps):
            reader.control("Merges made").fill(str(merges))
            assert reader.next_pair() == (step.a, step.b), measure
