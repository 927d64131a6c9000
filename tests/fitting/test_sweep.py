import numpy as np
import pandas as pd
import pytest
from sklearn.mixture import GaussianMixture

from hybridlib import Mixture, fit_em, fit_mixtures
from hybridlib.fitting import paper_preset
from hybridlib.fitting.request import Request
from hybridlib.fitting.samples import nested_samples
from hybridlib.fitting.sweep import as_seed

UNEQUAL = Mixture(
    [0.5, 0.3, 0.2], [[0, 0], [7, 0], [0, 9]], [np.eye(2), np.diag([0.1, 3]), np.diag([5, 0.2])]
)
X = UNEQUAL.sample(400, 0)
PRESETS = ["paper", "robust"]


def test_the_paper_preset_is_the_best_of_ten_plain_runs_from_random_rows():
    request = Request((5,), "gaussian", None, None, None, as_seed(3), 1)
    starts = paper_preset.random_starts(X, request)[5]
    assert len({start.means.tobytes() for start in starts}) == 10
    fits = []
    for weights, means, covariances, _ in starts:
        assert np.isin(means, X).all()
        np.testing.assert_allclose(covariances[0], np.diag(X.var(axis=0, ddof=1)))
        fits.append(fit_em(X, Mixture(weights, means, covariances)))
    expected = max(fits, key=lambda fit: fit.log_likelihood)
    found = fit_mixtures(X, range(4, 7), preset="paper", random_state=3).fits[1]
    assert found.log_likelihood == pytest.approx(expected.log_likelihood, abs=1e-4)
    assert found.n_iter == expected.n_iter


@pytest.mark.parametrize("momentum", [False, True])
@pytest.mark.parametrize("family", ["gaussian", "t"])
def test_restarts_that_share_a_batch_leave_no_trace_in_each_other(monkeypatch, family, momentum):
    # Some rows lie on a line, so some starts fail, and the next must begin afresh.
    rows = np.random.default_rng(0).normal(size=(40, 2)) * 1e6
    rows[:8, 1] = rows[:8, 0]
    options = {"family": family, "momentum": momentum, "preset": "paper", "random_state": 0}
    sweeps = []
    for batch_size in (1, 3, 10):
        monkeypatch.setattr(paper_preset, "BATCH_ROWS", batch_size * len(rows))
        sweeps.append(fit_mixtures(rows, range(1, 6), **options))
    alone, *batched = sweeps
    assert alone.table.n_failed.between(1, 9).any()
    for sweep in batched:
        assert sweep.failures == alone.failures
        assert sweep.table.equals(alone.table)


def test_criteria_match_scikit_learn():
    sweep = fit_mixtures(X[:, :1], 2, preset="paper", random_state=0)
    mixture, row = sweep.best().mixture, sweep.table.iloc[0]
    peer = GaussianMixture(2, random_state=0).fit(X[:, :1])
    peer.weights_, peer.means_ = mixture.weights, mixture.means
    peer.precisions_cholesky_ = mixture.covariances**-0.5
    icl_penalty = -np.log(peer.predict_proba(X[:, :1]).max(axis=1)).sum()
    assert row.bic == pytest.approx(peer.bic(X[:, :1]))
    assert row.aic == pytest.approx(peer.aic(X[:, :1]))
    assert row.icl - row.bic == pytest.approx(2 * icl_penalty, rel=1e-5)


@pytest.mark.parametrize("family", ["gaussian", "t"])
@pytest.mark.parametrize("preset", PRESETS)
def test_finds_the_components_whatever_the_cores(preset, family):
    one, two = (
        fit_mixtures(X, range(1, 6), family=family, preset=preset, random_state=0, n_jobs=n_jobs)
        for n_jobs in (1, 2)
    )
    pd.testing.assert_frame_equal(one.table, two.table, check_exact=True)
    best = one.best("BIC")
    np.testing.assert_allclose(np.sort(best.mixture.weights), [0.2, 0.3, 0.5], atol=0.06)
    assert best.log_likelihood == pytest.approx(best.mixture.logpdf(X).sum())
    assert "BIC: K=3" in one._repr_html_()


@pytest.mark.slow
def test_momentum_needs_fewer_steps_for_as_good_a_fit():
    flat = np.random.default_rng(0).random((1000, 2))
    plain, pushed = (
        fit_mixtures(flat, range(6, 16), preset="paper", random_state=0, momentum=on)
        for on in (False, True)
    )
    assert pushed.table.n_iter.sum() < 0.6 * plain.table.n_iter.sum()
    assert pushed.table.log_likelihood.mean() > plain.table.log_likelihood.mean() - 1
    for fit in pushed.fits:
        assert fit.log_likelihood == pytest.approx(fit.mixture.logpdf(flat).sum(), abs=1e-4)


def test_failed_restarts_are_recorded_and_skipped():
    # At this scale 1e-6 on the diagonal is lost in rounding, so a component on two rows fails.
    sweep = fit_mixtures(X[:30] * 1e9, range(1, 8), preset="paper", random_state=0)
    assert sweep.table.n_failed.sum() > 0
    assert all("singular" in failure.reason for failure in sweep.failures)
    assert np.isfinite(sweep.table[["log_likelihood", "bic", "aic", "icl"]]).all(axis=None)


def test_it_is_an_error_if_every_restart_fails():
    with pytest.raises(ValueError, match="Every start failed"):
        fit_mixtures(X[:, [0, 0]] * 1e9, [1, 2], preset="paper")


def test_bic_ties_the_covariances_only_where_they_are_alike():
    alike = Mixture(UNEQUAL.weights, UNEQUAL.means, [[[1, 0.7], [0.7, 1]]] * 3).sample(400, 0)
    assert fit_mixtures(alike, 3, random_state=0).table.covariance.item() == "tied"
    assert fit_mixtures(X, 3, random_state=0).table.covariance.item() == "shrunk"


def test_patience_stops_the_sweep_without_changing_its_fits():
    short = fit_mixtures(X, range(1, 11), random_state=0, patience=2, n_jobs=2).table
    assert short.n_components.tolist() == [1, 2, 3, 4, 5]
    pd.testing.assert_frame_equal(short, fit_mixtures(X, range(1, 11), random_state=0).table[:5])


def test_samples_favour_a_remote_group_and_weigh_it_back():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(size=(49_950, 2)), rng.normal(size=(50, 2)) + 40])
    (sample,) = nested_samples(rows, [2000], rng)
    remote = sample.rows[:, 0] > 20
    assert remote.sum() >= 15
    assert np.average(remote, weights=sample.weights) == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"family": "cauchy"}, "'gaussian', 't'"),
        ({"preset": "fast"}, "'robust', 'paper'"),
        ({"n_components": []}, "empty"),
        ({"n_components": [0, 1]}, "from 1 to 200"),
        ({"n_components": range(1, 10**9)}, "from 1 to 200"),
        ({"random_state": -1}, "random_state"),
        ({"preset": "paper", "patience": 3}, "patience"),
    ],
)
def test_bad_options_are_named(option, message):
    with pytest.raises(ValueError, match=message):
        fit_mixtures(X, **option)


def test_the_paper_preset_refuses_too_many_columns():
    with pytest.raises(ValueError, match="201 columns, and the limit is 200"):
        fit_mixtures(np.zeros((300, 201)), preset="paper")
