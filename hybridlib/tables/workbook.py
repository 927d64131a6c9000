"""From an xlsx workbook to cells."""

import datetime
import io
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

from hybridlib.tables.grid import Grid, Record, check_bytes, to_grid
from hybridlib.tables.remarks import Remarks, TableError, listed, on_lines, quoted
from hybridlib.tables.spelling import STORED, is_number

ZIP_SIGNATURE = b"PK\x03\x04"


def read_workbook(data: bytes, sheet: str | int | None, remarks: Remarks) -> Grid:
    """The cells of one sheet, with the values that the spreadsheet last calculated."""
    from openpyxl import load_workbook  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(part.file_size for part in archive.infolist()), "Unpacked, the file")
        with warnings.catch_warnings():
            # It warns of styles and extensions that it skips, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            chosen = _choose_sheet(values.worksheets, sheet)
            grid = to_grid(_records(chosen))
            if (grid.cells == "").any():
                formulas = load_workbook(io.BytesIO(data), read_only=True)[chosen.title]
                _warn_of_uncalculated(formulas, chosen, remarks)
    except TableError:
        raise
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, ValueError, ParseError):
        raise TableError(
            "The file is a damaged workbook, or an archive of another kind (such as .ods or .zip). "
            "Save it again as xlsx or as CSV."
        ) from None
    remarks.notes.append(f"The table is on the sheet {quoted(chosen.title)}.")
    return grid


def _choose_sheet(sheets: list[Any], wanted: str | int | None) -> Any:
    names = listed((quoted(sheet.title) for sheet in sheets), 20)
    if wanted is not None:
        by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        found = (by_number | {sheet.title: sheet for sheet in sheets}).get(str(wanted))
        if found is None:
            raise TableError(f"sheet={wanted!r} is not a name or number (from 1) among {names}.")
        return found
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    counts = {sheet: _rows_with_numbers(sheet) for sheet in visible}
    tables = [sheet for sheet in visible if counts[sheet] >= 2]
    if len(tables) > 1:
        raise TableError(
            f"The sheets {listed(quoted(sheet.title) for sheet in tables)} all hold numbers. "
            f"Choose one, as in sheet={tables[0].title!r}."
        )
    return max(visible, key=lambda sheet: counts[sheet])


def _rows_with_numbers(sheet: Any) -> int:
    return sum(any(is_number(c.strip()) for c in row) for _, row in islice(_records(sheet), 500))


def _records(sheet: Any) -> Iterator[Record]:
    sheet.reset_dimensions()  # some programs record a size that is too small
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        row = [_as_cell(value) for value in values]
        while row and not row[-1]:  # formatting alone can make a row thousands of cells wide
            row.pop()
        if row:
            yield line, row


def _as_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return STORED + repr(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return unicodedata.normalize("NFC", str(value))


def _warn_of_uncalculated(formulas: Any, values: Any, remarks: Remarks) -> None:
    """A workbook that a script wrote has formulas without results, which look like gaps."""
    formulas.reset_dimensions()
    places = {
        (cell.row, cell.column) for row in formulas.rows for cell in row if cell.data_type == "f"
    }
    if not places:
        return
    lines = {
        line
        for line, row in enumerate(values.rows, 1)
        for column, cell in enumerate(row, 1)
        if (line, column) in places and cell.value is None and cell.data_type == "n"
    }
    if lines:
        remarks.warnings.append(
            f"Formulas on {on_lines(sorted(lines))} have no stored result and were read as "
            "missing. Open the workbook in a spreadsheet and save it again."
        )
