import numpy as np
import pytest

from hybridlib.merging import merge
from hybridlib.paper.example import (
    MAX_SAMPLES,
    figure_6_sample,
    figure_9_sample,
    figure_11_sample,
    survey_samples,
)
from hybridlib.paper.study import Setting, Study
from hybridlib.scoring import misclassification_rate
from hybridlib.stopping import by_elbow


def test_the_measures_disagree_on_a_sample_that_the_study_also_draws():
    example = figure_6_sample(1)
    assert example.mixture.n_components == 6
    assert np.array_equal(example.X, Setting("t", seed=1).sample(example.n_drawn - 1).X)
    components = example.mixture.predict(example.X)
    a, b = (merge(example.mixture, name).cut(3)[components] for name in ("KLinf", "SE"))
    assert example.measures_differ
    assert misclassification_rate(a, b) > 0.1


def test_the_choice_favours_neither_measure():
    assert np.array_equal(figure_6_sample(1).X, figure_6_sample(1, measures=("SE", "KLinf")).X)


def rate(example, measure):
    cut = merge(example.mixture, measure).cut(example.classes.max() + 1)
    return misclassification_rate(cut[example.mixture.predict(example.X)], example.classes)


@pytest.mark.slow
def test_the_sample_of_figure_11_is_the_first_that_obeys_the_rule():
    example, survey = figure_11_sample(), survey_samples()
    assert survey["like_figure_11"].idxmax() == example.n_drawn - 1 == 62
    assert survey[["like_figure_6", "like_figure_11"]].sum().tolist() == [11, 1]
    assert example.mixture.n_components == 6
    assert [rate(example, name) for name in ("KLinf", "SE")] == pytest.approx([0.052, 0.406])
    assert [by_elbow(merge(example.mixture, name)) for name in ("KLinf", "SE")] == [3, 3]


def test_a_survey_needs_the_two_measures():
    with pytest.raises(ValueError, match="scored by KLinf and SE"):
        survey_samples(Study(Setting("t")))


def test_the_sample_of_figure_9_has_three_features_and_something_to_merge():
    example = figure_9_sample()
    assert (example.X.shape, example.mixture.n_components) == ((569, 3), 4)
    assert example.columns == (23, 24, 14)
    assert [rate(example, name) for name in ("Bhat", "SE")] == pytest.approx([38 / 569, 202 / 569])


def test_it_says_when_there_is_no_disagreement():
    example = figure_6_sample(n_components=3)
    assert (example.n_drawn, example.measures_differ) == (MAX_SAMPLES, False)
