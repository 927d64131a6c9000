import pytest

from hybridlib.paper.distributions import DESIGNS, DISTRIBUTIONS
from hybridlib.paper.study import SETTINGS, chapters
from hybridlib.paper.study.plans import plan_study


def test_the_defaults_are_the_stored_settings():
    plan = plan_study(DISTRIBUTIONS, workers=2)
    assert plan.stored
    assert set(plan.settings) == {*SETTINGS["small"], *SETTINGS["large"], *SETTINGS["readings"]}
    assert plan_study(DESIGNS).settings == SETTINGS["designs"]


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"distribution": "t"},
        {"repetitions": 100},
        {"size": "small"},
        {"dimension": 2},
        {"measures": "SE"},
    ],
)
def test_any_other_parameter_asks_for_a_fresh_run(change):
    assert not plan_study(DISTRIBUTIONS, **change).stored


def test_lists_second_readings_and_floors():
    plan = plan_study(
        DISTRIBUTIONS, distribution="Gamma", dimension="2, 3", measures=["kldiv", "SE"]
    )
    names = ["gamma-small-2d", "gamma-small-3d", "gamma-scale-small-2d", "gamma-scale-small-3d"]
    assert [setting.name for setting in plan.settings] == names
    assert plan.measures == ("SE", "KLdiv", "KLdiv floored")


def test_a_fresh_run_reads_nothing_stored(monkeypatch):
    monkeypatch.setattr(chapters, "stored_table", None)
    table = plan_study(DESIGNS, distribution="peel", repetitions=2, measures="Bhat").results()
    assert table["repetition"].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("value", [-1.5, "", [], "t,nonsense"])
@pytest.mark.parametrize(
    "name", ["distribution", "repetitions", "size", "dimension", "seed", "measures", "workers"]
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        plan_study(DISTRIBUTIONS, **{name: value})
