import pytest

from hybridlib.datasets import load_yeast
from hybridlib.paper.yeast import single_starts


def test_single_starts_reach_several_peaks_and_describe_their_mixtures():
    X, classes = load_yeast()
    starts = single_starts(seed=3, n_runs=8)
    assert starts["seed"].tolist() == list(range(3, 11))
    assert starts["log_likelihood"].round().nunique() > 2
    for run in starts.itertuples():
        majorities = classes.groupby(run.mixture.predict(X)).value_counts().groupby(level=0).max()
        assert run.minimum == pytest.approx(1 - majorities.sum() / len(X))
        assert run.log_likelihood == pytest.approx(run.mixture.logpdf(X).sum())
