import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_wine
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.preprocessing import scale

from hybridlib.datasets import load_breast_cancer
from hybridlib.paper.selection import _deal, forward_selection


def select_with_scikit_learn(X, truth, fold, priors):
    """The same search, refitting a discriminant for every column and fold."""
    model = QuadraticDiscriminantAnalysis(priors=priors, tol=1e-12)

    def correct(columns):
        predicted = cross_val_predict(model, X[:, columns], truth, cv=PredefinedSplit(fold))
        return (predicted == truth).sum()

    chosen, best = [], 0
    while True:
        scores = [0 if j in chosen else correct([*chosen, j]) for j in range(X.shape[1])]
        if max(scores) <= best:
            return chosen
        best = max(scores)
        chosen.append(int(np.argmax(scores)))


@pytest.mark.parametrize(
    ("data", "folds", "priors", "stratified"),
    [
        ("cancer", 3, "observed", True),
        ("cancer", 2, "equal", False),
        ("wine", 10, "observed", True),
    ],
)
@pytest.mark.slow
def test_choices_are_those_of_scikit_learns_discriminant(data, folds, priors, stratified):
    X, classes = load_breast_cancer() if data == "cancer" else load_wine(return_X_y=True)
    truth = np.unique(classes, return_inverse=True)[1]
    shares = [0.5, 0.5] if priors == "equal" else None
    expected = select_with_scikit_learn(scale(X), truth, _deal(truth, folds, 1, stratified), shares)
    assert len(expected) >= 3
    assert (
        forward_selection(
            X, classes, random_state=1, folds=folds, priors=priors, stratified=stratified
        )
        == expected
    )


@settings(derandomize=True, max_examples=15, deadline=None)
@given(seed=st.integers(0, 10**6))
def test_units_do_not_matter(seed):
    X, classes = load_breast_cancer()
    units = 10 ** np.random.default_rng(seed).uniform(-6, 6, 30)
    expected = forward_selection(X, classes, random_state=seed)
    assert forward_selection((X + 100) * units, classes, random_state=seed) == expected


def test_folds_change_with_the_seed_and_keep_the_proportions():
    truth = np.repeat([0, 1], [60, 20])
    fold = _deal(truth, 10, 0, True)
    assert np.bincount(fold[truth == 1]).tolist() == [2] * 10
    assert (fold != _deal(truth, 10, 1, True)).any()


def test_unstratified_folds_are_of_one_size_and_ignore_the_classes():
    truth = np.repeat([0, 1], [60, 20])
    fold = _deal(truth, 10, 0, False)
    assert np.bincount(fold).tolist() == [8] * 10
    assert np.array_equal(fold, _deal(truth[::-1], 10, 0, False))


def test_a_fold_that_swallows_a_class_is_refused():
    fold = _deal(np.arange(40) % 2, 2, 0, False)
    classes = np.isin(np.arange(40), np.flatnonzero(fold)[:4])
    X = np.random.default_rng(0).normal(size=(40, 2))
    with pytest.raises(ValueError, match="stratified=True"):
        forward_selection(X, classes, random_state=0, folds=2, stratified=False)


def test_constant_and_repeated_columns_are_passed_over():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1], 200)
    a, b = rng.normal(size=(2, 400)) + 2 * truth
    chosen = forward_selection(np.column_stack([np.ones(400), a, a, b]), truth, random_state=0)
    assert sorted(chosen) == [1, 3]


@pytest.mark.parametrize(
    ("classes", "options", "message"),
    [
        ([0, 1] * 9, {}, r"shape \(20,\)"),
        ([0] * 20, {}, "two or more classes"),
        ([0] * 18 + [1] * 2, {}, "four or more rows"),
        ([0, 1] * 10, {"folds": 11}, "folds"),
        ([0, 1] * 10, {"priors": "flat"}, "observed"),
    ],
)
def test_bad_input_is_named(classes, options, message):
    with pytest.raises(ValueError, match=message):
        forward_selection(np.random.default_rng(0).normal(size=(20, 2)), classes, **options)
