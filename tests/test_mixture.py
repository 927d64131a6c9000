import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.mixture import GaussianMixture

from hybridlib import Mixture


def random_mixture(seed, K, d, heavy):
    rng = np.random.default_rng(seed)
    roots = rng.normal(size=(K, d, d + 2))
    dof = rng.uniform(1, 30, K) if heavy else None
    return Mixture(rng.dirichlet([5] * K), 3 * rng.normal(size=(K, d)), roots @ roots.mT, dof)


@given(st.integers(0, 999), st.integers(1, 4), st.integers(1, 5), st.booleans())
def test_densities_match_scipy(seed, K, d, heavy):
    mixture = random_mixture(seed, K, d, heavy)
    X = mixture.sample(20, seed)
    parts = [
        stats.multivariate_t(mean, scale, df=mixture.dof[k])
        if heavy
        else stats.multivariate_normal(mean, scale)
        for k, (mean, scale) in enumerate(zip(mixture.means, mixture.covariances, strict=True))
    ]
    logs = np.column_stack([part.logpdf(X) for part in parts])
    joint = mixture.weights * np.exp(logs)
    np.testing.assert_allclose(mixture.component_logpdf(X), logs, rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(mixture.logpdf(X), np.log(joint.sum(axis=1)), atol=1e-9)
    np.testing.assert_allclose(mixture.predict_proba(X).T, joint.T / joint.sum(axis=1), atol=1e-9)
    np.testing.assert_array_equal(mixture.predict(X), joint.argmax(axis=1))


@pytest.mark.parametrize("dof", [None, [3.0, 8.0]])
def test_samples_follow_the_marginal_distribution(dof):
    covariances = [[[1, 0.8], [0.8, 4]], [[2, -1], [-1, 1]]]
    mixture = Mixture([0.3, 0.7], [[0, 0], [1, 5]], covariances, dof)
    second = mixture.marginal([1])
    assert second.covariances.ravel().tolist() == [4, 1]
    df = dof or [np.inf, np.inf]

    def cdf(x):
        return 0.3 * stats.t.cdf(x, df[0], 0, 2) + 0.7 * stats.t.cdf(x, df[1], 5, 1)

    assert stats.kstest(mixture.sample(20_000, 0)[:, 1], cdf).pvalue > 0.01


@pytest.mark.parametrize("kind", ["full", "tied", "diag", "spherical"])
def test_from_sklearn_keeps_the_density(kind):
    X = random_mixture(0, 3, 2, False).sample(200, 0)
    model = GaussianMixture(3, covariance_type=kind, random_state=0).fit(X)
    np.testing.assert_allclose(Mixture.from_sklearn(model).logpdf(X), model.score_samples(X))


def test_is_immutable_even_after_pickling():
    means = np.zeros((1, 1))
    mixture = Mixture([1], means, [[[1]]])
    means += 1
    for each in (mixture, pickle.loads(pickle.dumps(mixture))):
        assert each.means[0, 0] == 0
        with pytest.raises(ValueError, match="read-only"):
            each.means[0, 0] = 1
        with pytest.raises(AttributeError):
            each.weights = np.ones(1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": [0.5, 0.6]}, "add up to 1"),
        ({"weights": [1.0]}, r"weights has shape \(1,\)"),
        ({"means": [0, 1]}, r"needs \(K, d\)"),
        ({"means": [[0, np.nan], [1, 1]]}, "means must be finite"),
        ({"covariances": [np.eye(2), [[1, 2], [2, 1]]]}, "component 1 is not positive definite"),
        ({"covariances": [[[1, 0.5], [0, 1]], np.eye(2)]}, "component 0 is not symmetric"),
        ({"dof": [0, 3]}, "dof must be positive"),
    ],
)
def test_bad_parameters_are_named(change, message):
    good = {"weights": [0.5, 0.5], "means": [[0, 0], [1, 1]], "covariances": [np.eye(2)] * 2}
    with pytest.raises(ValueError, match=message):
        Mixture(**good | change)


def test_remote_rows_get_probabilities():
    probabilities = random_mixture(1, 3, 2, False).predict_proba([[1e6, 0], [1e200, 1e200]])
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)


def test_predict_works_in_chunks():
    mixture = random_mixture(2, 20, 2, False)
    X = mixture.sample(300_000, 0)
    tracemalloc.start()
    labels = mixture.predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300_000 * 20 * 8 / 3
    np.testing.assert_array_equal(labels[-50:], mixture.predict(X[-50:]))


def test_display_shows_each_component():
    mixture = Mixture([0.25, 0.75], [[0], [12.5]], [[[1]], [[9]]], [4, 7])
    assert repr(mixture) == "Mixture(Student's t, K=2, d=1)"
    assert mixture.to_frame().iloc[1].tolist() == [0.75, 12.5, 3, 7]
    assert "12.5" in mixture._repr_html_()
