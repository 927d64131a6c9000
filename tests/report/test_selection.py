import numpy as np
import pandas as pd
import pytest

from hybridlib.report import select
from hybridlib.report.features import why_not_a_feature
from hybridlib.tables import Table

N = 40
rng = np.random.default_rng(0)
SIZES = rng.normal(10, 2, N)
COUNTS = rng.poisson(6, N)


def table_of(**columns):
    frame = pd.DataFrame(columns)
    return Table(frame, np.arange(len(frame)) + 2)


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("a", np.arange(N), "counts the rows"),
        ("a", np.tile(np.arange(10), 4), "counts the rows"),
        ("a", rng.permutation(N) + 100, "counts the rows"),
        ("patientID", COUNTS * 17, "identifier"),
        ("Sample Number", COUNTS, "identifier"),
        ("true_class", COUNTS % 3, "category"),
        ("smoker", COUNTS % 2, "two values"),
        ("month", COUNTS % 12 + 1, "part of a date"),
        ("Date Egg", 44_000 + SIZES, "date"),
        ("a", 20_240_101 + COUNTS, "dates"),
        ("start time", 1_700_000_000 + COUNTS * 60, "dates"),
        ("a", ["31 Jan 2024", "2024-02-01 10:00"] * 20, "dates"),
        ("Region", COUNTS % 3, "category"),
        ("observer_no", COUNTS, "category"),
        ("a", np.repeat([3, 1, 2, 4], 10), "blocks of rows"),
        ("hatch_year", 1850 + COUNTS, "years"),
        ("jahr", 2001 + COUNTS, "years"),
        ("sampled", 45_292 + 17 * COUNTS, "dates"),
        ("ring", rng.integers(10**6, 10**7, N), "identifiers"),
        ("a", ["oak", "ash"] * 20, "text"),
        ("a", np.full(N, 2.5), "constant"),
        ("a", np.full(N, np.nan), "empty"),
        ("a", np.where(np.arange(N) < 30, np.nan, SIZES), "missing in 75%"),
    ],
)
def test_what_is_not_a_measurement(name, values, reason):
    assert reason in why_not_a_feature(name, pd.Series(values))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("number of eggs", COUNTS),
        ("acid", COUNTS),
        ("reaction time", COUNTS * 100),
        ("index", SIZES),
        ("NO", SIZES),
        ("mass", np.sort(rng.integers(2700, 6300, N))),
        ("day", SIZES),
        ("birds per site", COUNTS),
        ("visits per year", COUNTS),
        ("population", np.exp(SIZES + 3).round()),
    ],
)
def test_what_is_a_measurement_despite_its_name_or_order(name, values):
    assert why_not_a_feature(name, pd.Series(values)) is None


def test_each_row_left_out_has_its_reason_and_line():
    table = table_of(
        x=[1.5, np.nan, 2.5, 3.1, np.inf, 4.2], y=[2.0, np.nan, 7, 1, 3, 9], note=[None] * 6
    )
    chosen = select(table)
    assert chosen.X.to_numpy().tolist() == [[1.5, 2], [2.5, 7], [3.1, 1], [4.2, 9]]
    assert chosen.rows_left_out().to_numpy().tolist() == [
        ["infinity in x", 1, "6"],
        ["no number in x and y", 1, "3"],
    ]


def test_the_label_is_never_clustered_and_its_gaps_cost_no_row():
    chosen = select(table_of(x=SIZES, grade=[np.nan, *COUNTS[1:]]), label="grade")
    assert list(chosen.X) == ["x"]
    assert chosen.classes.tolist() == ["(no label)", *map(str, COUNTS[1:])]


def test_two_valued_columns_serve_when_nothing_else_does():
    assert list(select(table_of(a=COUNTS % 2, b=SIZES)).X) == ["b"]
    assert list(select(table_of(a=COUNTS % 2, n=np.arange(N))).X) == ["a"]


@pytest.mark.parametrize(
    ("columns", "expected"), [("id, x", ["id", "x"]), ("a, b", ["a, b"]), ([2020], ["2020"])]
)
def test_named_columns_overrule_the_choice(columns, expected):
    table = table_of(**{"id": np.arange(N), "x": SIZES, "a, b": SIZES, "2020": SIZES})
    assert list(select(table, columns).X) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"columns": "z"}, "'z', but the columns are 'x'"),
        ({"log": "word"}, "log names 'word'"),
        ({"label": "z"}, "label names 'z'"),
        ({"columns": "word"}, "names text: 'word'"),
        ({"columns": "x", "label": "x"}, "is the label"),
        ({"label": "x"}, r"No column is a measurement: 'word' \(text\)"),
        ({"columns": "x,gaps"}, r"Only 1 of the 40 rows.*'gaps' \(39\)"),
    ],
)
def test_an_impossible_choice_is_explained(arguments, message):
    table = table_of(x=SIZES, word=["a"] * N, gaps=[1.0] + [np.nan] * (N - 1))
    with pytest.raises(ValueError, match=message):
        select(table, **arguments)


def test_doubtful_columns_are_clustered_and_named_until_columns_settles_it():
    table = table_of(
        x=SIZES, k=COUNTS % 4, price=100_000 + 7 * np.arange(N) ** 2, d=30_000 + 900 * COUNTS
    )
    chosen = select(table)
    assert list(chosen.X) == ["x", "k", "price", "d"]
    assert [why.split()[0] for why in chosen.doubtful.values()] == [
        "codes",
        "identifiers",
        "dates,",
    ]
    assert select(table, "x,k").doubtful == {}


def test_a_class_without_a_header_is_left_out_but_a_table_of_scores_is_not():
    assert list(select(table_of(**{"column 1": SIZES, "column 2": COUNTS % 3})).X) == ["column 1"]
    assert select(table_of(**{"column 1": COUNTS % 5, "column 2": COUNTS % 3})).unused == {}


@pytest.mark.parametrize(
    ("gaps", "dropped"),
    [
        (dict.fromkeys("abc", slice(0, 30)), "abc"),  # one arm of a study lacks three columns
        ({"a": slice(0, 45), "b": slice(40, 85), "c": slice(95, 99)}, "ab"),
        ({"a": slice(0, 15)}, ""),  # few rows are lost
        (dict.fromkeys("abcdef", slice(0, 30)), ""),  # too many columns would be
        ({name: slice(4 * j, 4 * j + 4) for j, name in enumerate("abcdefgh")}, ""),
    ],
)
def test_sparse_columns_go_before_many_rows_do(gaps, dropped):
    columns = dict(zip("abcdefgh", np.random.default_rng(0).normal(size=(8, 100)), strict=True))
    for name, rows in gaps.items():
        columns[name][rows] = np.nan
    assert "".join(sorted(select(table_of(**columns)).unused)) == dropped


def test_logarithms_are_clustered_and_the_units_are_kept():
    spent = np.exp(np.random.default_rng(0).normal(0, 2, N))
    table = table_of(x=SIZES, spent=spent, visits=np.r_[0, spent[1:]])
    chosen = select(table, log="auto")
    assert chosen.logged == {"spent": 0, "visits": spent[1:].min()}
    np.testing.assert_allclose(chosen.X["spent"], np.log(spent))
    pd.testing.assert_frame_equal(chosen.values, table.frame)
    assert list(select(table, log="all").logged) == list(table.frame)
    with pytest.raises(ValueError, match=r"'x', which holds -.*no logarithm"):
        select(table_of(x=-SIZES), log="x")
