"""Each sampler against the law that Appendix C gives it, as scipy states that law."""

import numpy as np
import pytest
from scipy import stats

from hybridlib.paper.distributions import (
    DESIGNS,
    DISTRIBUTIONS,
    NOISE,
    SECOND_READINGS,
    TITLES,
    draw,
)

EVERY_NAME = DISTRIBUTIONS + SECOND_READINGS + DESIGNS


def clusters(name, dimension=3):
    X, classes = draw(name, "large", dimension, random_state=0)
    return [X[classes == k] for k in range(3)]


def pooled(name, n_samples=40):
    samples = [draw(name, random_state=seed) for seed in range(n_samples)]
    return (np.concatenate(parts) for parts in zip(*samples, strict=True))


def assert_follows(values, cdf):
    assert stats.kstest(values, cdf).pvalue > 1e-4


@pytest.mark.parametrize("name", DISTRIBUTIONS + SECOND_READINGS)
@pytest.mark.parametrize(
    ("size", "dimension", "sizes", "noise"),
    [
        ("small", 2, [200, 200, 100], 100),
        ("small", 3, [300, 300, 150], 150),
        ("large", 2, [2000, 2000, 1000], 100),
        ("large", 3, [3000, 3000, 1500], 150),
    ],
)
def test_sample_sizes(name, size, dimension, sizes, noise):
    X, classes = draw(name, size, dimension, random_state=0)
    assert X.shape == (len(classes), dimension)
    assert np.bincount(classes[classes != NOISE]).tolist() == sizes
    assert (classes == NOISE).sum() == (noise if name == "noise" else 0)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(("name", "dof"), [("t", 2), ("cauchy", 1)])
def test_squared_radii_of_t_clusters_follow_an_f_distribution(name, dof, dimension):
    centres = np.array([[0, 0, 0], [20, 15, 10], [15, -15, 10]])[:, :dimension]
    for rows, centre in zip(clusters(name, dimension), centres, strict=True):
        assert_follows(((rows - centre) ** 2).mean(axis=1), stats.f(dimension, dof).cdf)


def test_uniform_clusters_fill_their_boxes():
    boxes = [([-5, -5, -5], 6), ([5, 5, 5], 10), ([10, 5, 5], 20)]
    for rows, (lows, high) in zip(clusters("uniform"), boxes, strict=True):
        for column, low in zip(rows.T, lows, strict=True):
            assert_follows(column, stats.uniform(low, high - low).cdf)


@pytest.mark.parametrize(("name", "power"), [("gamma", -1), ("gamma-scale", 1)])
def test_gamma_margins_and_correlations(name, power):
    corners = [[0, 0, 0], [0, -2, 10], [10, 10, 10]]
    alphas = np.array([[1, 2, 4], [0.5, 1, 2], [2, 2, 5]])
    for rows, corner, alpha in zip(clusters(name), corners, alphas, strict=True):
        for j in range(3):
            assert_follows(rows[:, j], stats.gamma(j + 1, corner[j], alpha[j] ** power).cdf)
        assert np.corrcoef(rows.T)[0] == pytest.approx(np.sqrt([1, 1 / 2, 1 / 3]), abs=0.06)


def test_gaussian_clusters_and_their_noise():
    laws = [([0, 0, 0], 1), ([2, 3, 2], 2), ([5, -2, 10], 2)]
    for rows, (centre, variance) in zip(clusters("noise"), laws, strict=True):
        assert_follows(((rows - centre) ** 2).sum(axis=1) / variance, stats.chi2(3).cdf)
    X, classes = pooled("noise")
    assert_follows(X[classes == NOISE].ravel(), stats.uniform(-30, 70).cdf)


@pytest.mark.parametrize(("name", "scale"), [("laplace", 0.1), ("laplace-rate", 10)])
def test_gaussian_laplace_margins(name, scale):
    def cdf(x):
        return (stats.norm.cdf(x, scale=5**0.5) + stats.laplace.cdf(x, scale=scale)) / 2

    for rows, centre in zip(clusters(name), [[0, 0, 0], [15, -5, 10], [5, -10, 15]], strict=True):
        for column in (rows - centre).T:
            assert_follows(column, cdf)


def test_a_whole_row_is_laplace_or_gaussian():
    near_centre = (np.abs(clusters("laplace")[0]) < 0.7).all(axis=1)
    assert near_centre.mean() == pytest.approx(0.5, abs=0.04)


def test_biernacki_is_a_square_beside_a_bell():
    X, classes = pooled("biernacki")
    assert np.bincount(classes).tolist() == [4000, 4000]
    assert_follows(X[classes == 0].ravel(), stats.uniform(-1, 2).cdf)
    assert_follows((X[classes == 1] - [3.3, 0]).ravel(), stats.norm.cdf)


def assert_moments(rows, mean, covariance):
    assert rows.mean(axis=0) == pytest.approx(mean, abs=0.12)
    assert np.cov(rows.T) == pytest.approx(np.array(covariance), rel=0.15, abs=0.04)


def test_peel_is_three_gaussians_in_noise():
    X, classes = pooled("peel")
    assert np.bincount(classes + 1) / 40 == pytest.approx([50, 33.3, 33.3, 33.3], abs=2.5)
    assert_moments(X[classes == 0], [0, 3], [[2, 0.5], [0.5, 0.5]])
    assert_moments(X[classes == 1], [3, 0], [[1, 0], [0, 0.1]])
    assert_moments(X[classes == 2], [-3, 0], [[2, -0.5], [-0.5, 0.5]])
    assert_follows(X[classes == NOISE].ravel(), stats.uniform(-10, 20).cdf)


def test_baudry_is_two_needles_and_two_crosses():
    X, classes = pooled("baudry")
    assert np.bincount(classes) / 40 == pytest.approx([120, 120, 240, 120], abs=6)
    assert_moments(X[classes == 0], [0, 0], [[0.325, 0.39], [0.39, 0.775]])
    assert_moments(X[classes == 1], [8, 5], [[0.325, -0.39], [-0.39, 0.775]])
    for k, centre in [(2, [1, 5]), (3, [8, 0])]:
        assert_moments(X[classes == k], centre, 0.55 * np.eye(2))
        # In a round Gaussian of this covariance the mean would be 0.30.
        arms = (X[classes == k] - centre).prod(axis=1) ** 2
        assert arms.mean() == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize("name", EVERY_NAME)
def test_the_seed_decides_the_sample(name):
    first, again, other = (draw(name, random_state=seed)[0] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_every_name_has_a_title():
    assert tuple(TITLES) == EVERY_NAME


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gauss"], "distribution.*cauchy"),
        (["t", "huge"], "size.*large"),
        (["t", "small", 4], "dimension.*3"),
        (["peel", "large"], "size of 'peel'"),
        (["baudry", "small", 3], "dimension of 'baudry'"),
    ],
)
def test_bad_arguments_list_the_valid_ones(arguments, message):
    with pytest.raises(ValueError, match=message):
        draw(*arguments)
