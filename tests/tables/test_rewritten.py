"""Any table, saved in any style, comes back exactly, or with a message. Never wrong in silence."""

import csv
import io
import re
from contextlib import suppress

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hybridlib.tables import TableError, load_table

WORDS = ["oak", "Tromsø", "a, b", "c;d", 'say "hi"', "Site 12", "東京", "=1+1", "#tag"]
TITLES = [[], ["Survey"], ["Survey of 2020, 3 sites", ""], ["# exported; by hand", "# run 7"]]

styles = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t| "),
        "decimal": st.sampled_from(".,"),
        "grouped": st.booleans(),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "gap": st.sampled_from(["NA", "n/a", "NaN", "?", "null"]),
        "title": st.sampled_from(TITLES),
        "header": st.booleans(),
        "row_names": st.booleans(),
        "blank_row": st.booleans(),
        "words": st.none() | st.integers(0, 4),
    }
)


@st.composite
def tables(draw):
    """Values (n, d) with a few gaps, and each column's number of decimals."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    decimals = draw(st.lists(st.integers(0, 4), min_size=1, max_size=4))
    shape = draw(st.integers(4, 12)), len(decimals)
    values = rng.normal(draw(st.sampled_from([0, 5])), 1, shape) * 10.0 ** rng.integers(
        0, 5, shape[1]
    )
    values = np.column_stack([values[:, j].round(n) for j, n in enumerate(decimals)])
    values[rng.integers(shape[0]), rng.random(shape[1]) < 0.3] = np.nan
    return values, decimals


def spelled(value, decimals, style):
    if np.isnan(value):
        return style["gap"]
    text = f"{value:{',' * style['grouped']}.{decimals}f}"
    return text.translate(str.maketrans(".,", ",.")) if style["decimal"] == "," else text


def written(values, decimals, style):
    rows = [[spelled(*cell, style) for cell in zip(row, decimals, strict=True)] for row in values]
    names = [f"size {j}" for j in range(len(decimals))]
    if style["words"] is not None:
        names.insert(style["words"], "site")
        for i, row in enumerate(rows):
            row.insert(style["words"], WORDS[i % len(WORDS)])
    if style["header"] and style["row_names"]:
        names, rows = ["", *names], [[i, *row] for i, row in enumerate(rows, 1)]
    if style["blank_row"]:
        rows.insert(2, [])
    text = io.StringIO()
    text.writelines(line + "\n" for line in style["title"])
    writer = csv.writer(
        text, delimiter=style["separator"], quoting=style["quoting"], lineterminator="\n"
    )
    writer.writerows([names] * style["header"] + rows)
    return text.getvalue().replace("\n", style["line_end"]).encode(style["encoding"])


def numbers_in(table):
    return table.frame.select_dtypes("number").to_numpy(float)


@settings(max_examples=150)
@given(tables(), styles)
def test_no_style_is_misread_in_silence(tmp_path_factory, table, style):
    path = tmp_path_factory.getbasetemp() / "rewritten.csv"
    path.write_bytes(written(*table, style))
    try:
        read = load_table(path)
    except TableError as error:
        assert re.search("decimal=|separator=", str(error))
    else:
        if not np.array_equal(numbers_in(read), table[0], equal_nan=True):
            assert re.search("decimal=|separator=|header=", " ".join(read.notes + read.warnings))


@settings(max_examples=150)
@given(tables(), styles)
def test_a_header_and_the_decimal_mark_give_the_exact_numbers(tmp_path_factory, table, style):
    path = tmp_path_factory.getbasetemp() / "rewritten.csv"
    assume(table[0].shape[1] > 1)  # a single column has no separator to go by
    path.write_bytes(written(*table, style | {"header": True}))
    read = load_table(path, decimal=style["decimal"])
    np.testing.assert_array_equal(numbers_in(read), table[0])


@settings(max_examples=150)
@given(st.text('12,,;.\t  "\n\n\n-#ae%()\x02\x03é', max_size=60))
def test_any_text_gives_a_table_or_a_table_error(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(text.encode())
    with suppress(TableError):
        table = load_table(path)
        assert len(table.frame) == len(table.lines) > 0
