import signal
import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from hybridlib import HybridClustering, Mixture, fit_mixtures
from hybridlib._kernels import em as kernels
from hybridlib._utils.threads import one_blas_thread, one_openmp_thread
from hybridlib.fitting import em

X = np.random.default_rng(0).normal(size=(400, 2)) + 6 * (np.arange(400) % 2)[:, None]


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def two_blas_threads():
    """The Makefile allows BLAS one thread, under which no test of the limit could fail."""
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS does not let its threads be set")
        yield


def test_a_fit_holds_blas_to_one_thread_and_then_lets_go(two_blas_threads, monkeypatch):
    seen, run_em, predict_proba = {}, kernels.run_em, Mixture.predict_proba

    def watched(name, function):
        def call(*arguments):
            if name not in seen:
                seen[name] = blas_threads()
            return function(*arguments)

        return call

    monkeypatch.setattr(kernels, "run_em", watched("fitting", run_em))
    model = HybridClustering(random_state=0, n_jobs=2).fit(X)
    monkeypatch.setattr(Mixture, "predict_proba", watched("predicting", predict_proba))
    model.predict(X)
    assert seen == {"fitting": {1}, "predicting": {1}}
    assert blas_threads() == {2}


@pytest.mark.parametrize("other", [one_blas_thread, one_openmp_thread])
def test_calls_that_overlap_leave_blas_as_they_found_it(two_blas_threads, other):
    # The order in which two threads' calls could begin and end.
    (first := one_blas_thread()).__enter__()
    (second := other()).__enter__()
    first.__exit__(None, None, None)
    second.__exit__(None, None, None)
    assert blas_threads() == {2}


@pytest.mark.parametrize("momentum", [False, True])
@pytest.mark.parametrize("family", ["gaussian", "t"])
def test_pausing_em_after_every_pass_changes_nothing(monkeypatch, family, momentum):
    options = {"preset": "paper", "family": family, "momentum": momentum, "random_state": 0}
    whole = fit_mixtures(X, 3, n_init=3, **options).best()
    monkeypatch.setattr(em, "_WORK_PER_CALL", 1)
    paused = fit_mixtures(X, 3, n_init=3, **options).best()
    assert (paused.n_iter, paused.log_likelihood) == (whole.n_iter, whole.log_likelihood)
    np.testing.assert_array_equal(paused.mixture.covariances, whole.mixture.covariances)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_runs_that_would_never_end(monkeypatch, n_jobs):
    interrupted, calls = threading.Lock(), []

    def endless(*arguments):
        calls.append(threading.Event().wait(0.01))
        assert len(calls) < 2000, "EM went on after Ctrl-C"
        if len(calls) > 4 and interrupted.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)
        return False

    monkeypatch.setattr(kernels, "run_em", endless)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            fit_mixtures(X, [2, 3], preset="paper", n_jobs=n_jobs)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(calls) < 2000


def test_the_kernel_returns_after_one_pass_over_a_large_table(monkeypatch):
    budgets = []
    monkeypatch.setattr(kernels, "run_em", lambda *arguments: budgets.append(arguments[-1]) or True)
    start = Mixture(np.full(25, 0.04), np.zeros((25, 20)), [np.eye(20)] * 25)
    em.fit_em(np.zeros((100_000, 20)), start)
    assert budgets == [1]
