import datetime

import pytest
from openpyxl import Workbook

from hybridlib.tables import TableError, TableWarning, load_table, read_table

ROWS = [["x", "y"], [1.234, 10], [2.345, 20], [3.456, 35]]


@pytest.fixture
def workbook(tmp_path):
    def save(name="book.xlsx", **sheets):
        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / name)
        return tmp_path / name

    return save


def test_the_table_is_found_behind_notes_a_title_and_a_margin(workbook):
    rows = [["Survey"], [], *([None, *row] for row in ROWS)]
    table = load_table(workbook("misnamed.csv", notes=[["Read me"], ["Version", 2]], data=rows))
    assert table.frame.to_dict("list") == {"x": [1.234, 2.345, 3.456], "y": [10, 20, 35]}
    assert table.lines.tolist() == [4, 5, 6]
    assert table.warnings == ()


def test_two_sheets_of_numbers_need_a_choice(workbook):
    path = workbook(first=ROWS, second=ROWS[:3])
    with pytest.raises(TableError, match=r"'first' and 'second'.*sheet="):
        read_table(path)
    assert len(read_table(path, sheet="second")) == len(read_table(path, sheet=2)) == 2
    with pytest.raises(TableError, match="'third' is not"):
        read_table(path, sheet="third")


def test_stored_numbers_keep_their_value_beside_typed_decimal_commas(workbook):
    frame = read_table(workbook(data=[*ROWS, ["4,5", "40"]]))
    assert frame["x"].tolist() == [1.234, 2.345, 3.456, 4.5]


def test_dates_and_truth_values_are_text(workbook):
    rows = [["when", "ok", 2020], [datetime.datetime(2020, 1, 2), True, 1.5]]
    frame = read_table(workbook(data=rows), header=1)
    assert frame.to_dict("list") == {"when": ["2020-01-02"], "ok": ["True"], "2020": [1.5]}


def test_a_formula_without_a_result_is_not_a_silent_gap(workbook):
    with pytest.warns(TableWarning, match="Formulas on line 5"):
        read_table(workbook(data=[*ROWS, [4.5, "=B2*4"]]))


def test_empty_cells_at_the_end_of_rows_are_gaps(workbook):
    rows = [["x", "y", "z"], [1, 2], [3, 5], [6, 9, 4], [7, 1]]
    assert read_table(workbook(data=rows))["z"].isna().tolist() == [True, True, False, True]


def test_an_empty_workbook_is_refused(workbook):
    with pytest.raises(TableError, match="empty"):
        read_table(workbook(data=[]))
