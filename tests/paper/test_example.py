import numpy as np

from hybridlib.merging import merge
from hybridlib.paper.example import MAX_SAMPLES, figure_6_sample
from hybridlib.paper.study import Setting
from hybridlib.scoring import misclassification_rate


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


def test_it_says_when_there_is_no_disagreement():
    example = figure_6_sample(n_components=3)
    assert (example.n_drawn, example.measures_differ) == (MAX_SAMPLES, False)
