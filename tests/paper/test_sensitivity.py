import pandas as pd
import pytest

from hybridlib.paper.sensitivity import (
    MATLAB,
    RULES,
    VARIANTS,
    by_first_feature,
    load_sensitivity,
    main,
    run_sensitivity,
)
from hybridlib.paper.study import load_study

KEY = ["setting", "repetition", "criterion", "measure"]


@pytest.fixture(scope="module")
def stored():
    return load_sensitivity()


def test_every_variant_and_rule_is_stored_a_hundred_times(stored):
    sizes = stored.groupby(["setting", "criterion", "measure"]).size()
    assert set(sizes) == {100}
    assert set(stored["setting"]) == set(VARIANTS)
    assert set(stored["criterion"]) == set(RULES)
    assert (stored["excess"] >= 0).all()


def test_each_rule_keeps_to_its_numbers_of_components(stored):
    for rule, rows in stored.groupby("criterion"):
        assert set(rows["n_components"]) <= set(RULES[rule])


@pytest.mark.slow
def test_the_command_recomputes_the_stored_results(stored, tmp_path):
    main([str(tmp_path / "again.csv"), "--repetitions", "1"])
    again = load_sensitivity(tmp_path / "again.csv")
    first = stored[stored["repetition"] == 0]
    pd.testing.assert_frame_equal(again.set_index(KEY), first.set_index(KEY))


def test_the_split_by_first_feature_adds_up_to_the_whole(stored):
    split = by_first_feature(stored, measures="KLinf").set_index("first_feature")
    rows = stored.query("setting == @MATLAB and criterion == 'BIC' and measure == 'KLinf'")
    assert split["n"].sum() == 100
    assert split["mean"] @ split["n"] == pytest.approx(rows["rate"].sum())
    worst_area = rows[rows["columns"].str.startswith("23 ")]
    assert split.loc["worst area", "mean"] == pytest.approx(worst_area["rate"].mean())


@pytest.mark.parametrize(
    ("variant", "study"), [("baseline", "breast-cancer"), (MATLAB, "breast-cancer-matlab")]
)
def test_each_baseline_is_a_stored_study(stored, variant, study):
    baseline = stored.query("setting == @variant and criterion == 'BIC' and measure == 'KLinf'")
    trials = load_study(study).select(criteria="bic").trials
    assert baseline["columns"].tolist() == [" ".join(map(str, t.columns)) for t in trials]
    assert baseline["n_components"].tolist() == [len(t.counts) for t in trials]
    assert baseline["minimum"].tolist() == pytest.approx([t.minimum for t in trials])
    assert baseline["rate"].tolist() == pytest.approx([t.rates["KLinf"] for t in trials])


def test_a_file_of_another_format_is_refused(tmp_path):
    (tmp_path / "old.csv").write_text("format,setting\n0,baseline\n")
    with pytest.raises(ValueError, match="not in format 1"):
        load_sensitivity(tmp_path / "old.csv")


def test_bad_requests_are_refused_before_any_work(tmp_path, capsys):
    with pytest.raises(ValueError, match="equal priors"):
        run_sensitivity(variants=["flat priors"])
    with pytest.raises(SystemExit):
        main([str(tmp_path / "missing" / "out.csv")])
    assert "folder that exists" in capsys.readouterr().err
