import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hybridlib.paper.study import compare, summarise


@pytest.fixture
def table():
    levels = [["one", "two"], range(12), ["bic", "aic"], ["A", "B", "C"]]
    names = ["setting", "repetition", "criterion", "measure"]
    table = pd.MultiIndex.from_product(levels, names=names).to_frame(index=False)
    return table.assign(excess=np.random.default_rng(0).random(len(table)))


def excess(table, measure):
    return table.loc[table["measure"] == measure, "excess"].to_numpy()


def test_intervals_are_students(table):
    summary = summarise(table, ["setting", "criterion", "measure"])
    values = excess(table.query("setting == 'one' and criterion == 'bic'"), "A")
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert summary.iloc[0].tolist()[3:] == pytest.approx([values.mean(), *expected, 12])


def test_two_criteria_on_one_sample_count_once(table):
    bic = table[table["criterion"] == "bic"]
    twice = pd.concat([bic, bic.assign(criterion="aic")], ignore_index=True)
    pd.testing.assert_frame_equal(summarise(twice), summarise(bic))


def test_tables_may_be_joined_without_renumbering(table):
    parts = [part.reset_index(drop=True) for _, part in table.groupby("setting")]
    pd.testing.assert_frame_equal(summarise(pd.concat(parts)), summarise(table))


def test_a_comparison_is_a_paired_t_interval(table):
    bic = table[table["criterion"] == "bic"]
    expected = stats.ttest_rel(excess(bic, "A"), (excess(bic, "B") + excess(bic, "C")) / 2)
    result = compare(bic.sample(frac=1, random_state=0), "a", ["B", "C"]).iloc[0]
    assert result[["low", "high", "n"]].tolist() == pytest.approx(
        [*expected.confidence_interval(), 24]
    )


def test_a_comparison_uses_only_trials_scored_by_every_measure(table):
    partial = table[(table["measure"] != "C") | (table["repetition"] < 5)]
    assert compare(partial, "A", ["B", "C"], by="setting")["n"].tolist() == [5, 5]


def test_one_sample_gives_a_mean_and_no_interval(table):
    summary = summarise(table.head(1))
    assert summary["mean"].item() == table["excess"][0]
    assert summary[["low", "high"]].isna().all(axis=None)


def test_unknown_names_list_the_known(table):
    with pytest.raises(ValueError, match="criterion"):
        summarise(table, "colour")
    with pytest.raises(ValueError, match=r"A.*B.*C"):
        compare(table, "A", "D")
