import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats
from sklearn.mixture import GaussianMixture

from hybridlib import Mixture, fit_em


def problem(n, d, K, seed=0, dof=None):
    rng = np.random.default_rng(seed)
    X = rng.standard_t(5, size=(n, d)) + 4 * rng.normal(size=(3, d))[rng.integers(3, size=n)]
    covariances = [np.diag(X.var(axis=0))] * K
    return X, Mixture(np.full(K, 1 / K), X[:K], covariances, dof and [dof] * K)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("size", [(500, 2, 12), (7500, 3, 12), (101, 1, 3), (403, 9, 4)])
def test_matches_scikit_learn_step_for_step(size):
    X, start = problem(*size)
    fit = fit_em(X, start, max_iter=25, tol=0)
    peer = GaussianMixture(
        start.n_components,
        tol=0,
        max_iter=25,
        init_params="random_from_data",
        weights_init=start.weights,
        means_init=start.means,
        precisions_init=np.linalg.inv(start.covariances),
    ).fit(X)
    assert (fit.n_iter, fit.converged) == (25, False)
    assert fit.log_likelihood / len(X) == pytest.approx(peer.score(X), abs=1e-8)
    np.testing.assert_allclose(fit.mixture.means, peer.means_, atol=1e-6)
    np.testing.assert_allclose(fit.mixture.covariances, peer.covariances_, atol=1e-6)


def test_a_t_step_matches_the_textbook_update():
    X, start = problem(203, 3, 2, dof=6.0)
    stepped = fit_em(X, start, max_iter=1, reg_covar=0).mixture
    for k, share in enumerate(start.predict_proba(X).T):
        offsets = X - start.means[k]
        u = 9 / (6 + np.sum(offsets @ np.linalg.inv(start.covariances[k]) * offsets, axis=1))
        mean = np.average(X, axis=0, weights=share * u)
        scale = ((X - mean).T * share * u) @ (X - mean) / share.sum()
        rest = 1 + np.average(np.log(u) - u, weights=share) + special.digamma(4.5) - np.log(4.5)
        half = optimize.brentq(lambda h, c: np.log(h) - special.digamma(h) + c, 0.1, 999, (rest,))
        np.testing.assert_allclose(stepped.means[k], mean, rtol=1e-8)
        np.testing.assert_allclose(stepped.covariances[k], scale, rtol=1e-8)
        assert stepped.dof[k] == pytest.approx(2 * half, rel=1e-7)


def test_one_t_component_reaches_scipys_maximum_likelihood():
    x = 2 + 3 * np.random.default_rng(0).standard_t(3, 2000)
    mixture = fit_em(x[:, None], Mixture([1], [[0]], [[[1]]], [10]), tol=1e-12).mixture
    ours = mixture.dof[0], mixture.means[0, 0], mixture.covariances[0, 0, 0] ** 0.5
    np.testing.assert_allclose(ours, stats.t.fit(x), rtol=1e-3)


@given(st.integers(0, 99), st.integers(40, 90), st.integers(1, 4), st.sampled_from([None, 5.0]))
def test_likelihood_rises_and_belongs_to_the_returned_mixture(seed, n, d, dof):
    X, start = problem(n, d, 2, seed, dof)
    fits = [fit_em(X, start, max_iter=steps, tol=0) for steps in range(5)]
    assert np.diff([fit.log_likelihood for fit in fits]).min() > -1e-6
    for fit in fits:
        assert fit.log_likelihood == pytest.approx(fit.mixture.logpdf(X).sum(), abs=1e-6)


def test_stops_at_the_first_small_relative_change():
    X, start = problem(300, 2, 4)
    fit = fit_em(X, start, tol=1e-5)
    path = [fit_em(X, start, max_iter=i, tol=0).log_likelihood for i in range(fit.n_iter + 1)]
    small = np.abs(np.diff(path)) < 1e-5 * np.abs(path[1:])
    assert fit.converged
    assert small[-1]
    assert not small[:-1].any()


def test_a_large_offset_costs_no_precision():
    X, start = problem(300, 2, 3)
    moved = Mixture(start.weights, start.means + 1.7e9, start.covariances)
    near, far = fit_em(X, start, max_iter=20), fit_em(X + 1.7e9, moved, max_iter=20)
    np.testing.assert_allclose(far.mixture.covariances, near.mixture.covariances, atol=1e-4)


def test_a_component_that_no_row_reaches_is_left_without_weight():
    X, _ = problem(100, 1, 1)
    fit = fit_em(X, Mixture([0.5, 0.5], [[0], [1e6]], [[[1]], [[1]]]))
    assert fit.mixture.weights[1] < 1e-50
    assert fit.log_likelihood == pytest.approx(stats.norm(X.mean(), X.std()).logpdf(X).sum())


def test_collapse_is_an_error_with_a_remedy():
    with pytest.raises(ValueError, match=r"singular.*reg_covar"):
        fit_em(np.ones((20, 1)), Mixture([1], [[0]], [[[1]]]), reg_covar=0)


@pytest.mark.parametrize("option", [{"max_iter": -1}, {"tol": -1}, {"reg_covar": np.nan}])
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        fit_em(*problem(20, 1, 1), **option)


def test_the_start_must_suit_the_rows():
    with pytest.raises(ValueError, match="X has 3 columns, but the mixture has 2"):
        fit_em(np.ones((5, 3)), problem(20, 2, 1)[1])


@pytest.mark.parametrize("dof", [0.5, 1999.0, 2001.0, 1e6, 1e9, 1e15, 1e300])
def test_the_likelihood_is_right_for_any_degrees_of_freedom(dof):
    X = np.random.default_rng(0).normal(size=(50, 2)) * np.logspace(0, 3, 50)[:, None]
    start = Mixture([1.0], [[0.0, 0.0]], [np.eye(2)], dof=[dof])
    # In the plane, the t density has no gamma functions left in it.
    expected = -np.log(2 * np.pi) - (dof + 2) / 2 * np.log1p((X**2).sum(axis=1) / dof)
    np.testing.assert_allclose(start.logpdf(X), expected, rtol=1e-11)
    assert fit_em(X, start, max_iter=0).log_likelihood == pytest.approx(expected.sum(), rel=1e-11)
    assert 1 <= fit_em(X, start, max_iter=3).mixture.dof[0] <= 200
