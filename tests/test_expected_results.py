"""Published results on Old Faithful and Yeast, by the paper's protocol, over several seeds.

Ten random starts do not always find the same peak, so no single seed is relied on.
"""

from collections import Counter

import numpy as np
import pytest

from hybridlib import fit_mixtures
from hybridlib.datasets import load_faithful_pairs, load_yeast
from hybridlib.scoring import class_counts, minimum_misclassification
from hybridlib.stopping import gap_statistic

SEEDS = range(10)


@pytest.fixture(scope="module")
def faithful_sweeps():
    X = load_faithful_pairs()
    return [fit_mixtures(X, preset="paper", random_state=seed) for seed in SEEDS]


@pytest.fixture(scope="module")
def yeast_fits():
    X, _ = load_yeast()
    options = {"family": "t", "preset": "paper"}
    return [fit_mixtures(X, range(1, 6), random_state=s, **options).best("bic") for s in SEEDS]


@pytest.mark.parametrize("criterion", ["bic", "icl"])
def test_old_faithful_has_four_components(faithful_sweeps, criterion):
    chosen = Counter(sweep.best(criterion).mixture.n_components for sweep in faithful_sweeps)
    assert chosen[4] >= 8


def test_old_faithful_reaches_the_known_peak(faithful_sweeps):
    fits = [sweep.fits[3] for sweep in faithful_sweeps]
    heights = [fit.log_likelihood for fit in fits]
    assert np.median(heights) == pytest.approx(-483.998, abs=1e-3)
    assert min(heights) > -484.1
    weights = np.sort(fits[np.argmax(heights)].mixture.weights)
    np.testing.assert_allclose(weights, [0.022, 0.326, 0.326, 0.327], atol=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_gap_statistic_finds_three_clusters_in_old_faithful(seed):
    assert gap_statistic(load_faithful_pairs(), random_state=seed).n_clusters == 3


def test_yeast_has_three_t_components_that_misclassify_21_rows(yeast_fits):
    X, classes = load_yeast()
    with_three = [fit for fit in yeast_fits if fit.mixture.n_components == 3]
    assert len(with_three) > len(yeast_fits) / 2
    for fit in with_three:
        counts = class_counts(fit.mixture.predict(X), classes)
        assert round(100 * minimum_misclassification(counts), 1) == 3.4
        assert fit.log_likelihood == pytest.approx(2211.5, abs=0.2)


def test_any_further_yeast_component_has_collapsed_onto_a_few_rows(yeast_fits):
    for fit in yeast_fits:
        deviations = np.sqrt(np.linalg.eigvalsh(fit.mixture.covariances).min(axis=1))
        collapsed = (deviations < 0.002) & (fit.mixture.weights < 0.02)
        assert (~collapsed).sum() == 3
