"""`read_table`, which runs the reader's stages in turn."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hybridlib.tables.body import find_body
from hybridlib.tables.columns import (
    Column,
    choose_mark,
    holds_numbers,
    proven_mark,
    to_numbers,
    to_text,
)
from hybridlib.tables.decoding import decode
from hybridlib.tables.grid import MAX_BYTES, Grid, check_bytes
from hybridlib.tables.header import find_head
from hybridlib.tables.remarks import Remarks, TableError, TableWarning, counted, listed, quoted
from hybridlib.tables.separator import NO_SEPARATOR, SPACES, WIDE_SPACES
from hybridlib.tables.spelling import is_number, to_floats
from hybridlib.tables.splitting import split_text
from hybridlib.tables.workbook import ZIP_SIGNATURE, read_workbook

Names = str | float | Iterable[str | float] | None

MAX_WARNINGS = 20
_SEPARATOR_WORDS = {"tab": "\t", "\\t": "\t", "space": SPACES, "none": NO_SEPARATOR}
_ROW_NAMES = re.compile(r"|row[ ._]?names?|unnamed: 0|\.\.\.1", re.IGNORECASE)
_ROW_NUMBERS = re.compile(r"index|row|#", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A table, with an account of how it was read.

    Attributes
    ----------
    frame : DataFrame of shape (n, d)
        What `read_table` returns.
    lines : ndarray of shape (n,)
        The line of the file (or row of the sheet) that each row came from, counted from 1.
    notes : tuple of str
        What was found: the separator, the header, lines skipped above it.
    warnings : tuple of str
        Guesses and losses that the file's owner should check.
    """

    frame: pd.DataFrame
    lines: np.ndarray
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | str | None = "auto",
    last_line: int | None = None,
    missing: Names = None,
    numeric: Names = None,
    text: Names = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, space-separated or xlsx file, working out how it was saved.

    No argument but `path` is needed until a warning or an error names one.

    Parameters
    ----------
    path : str or path
        A local file. Its content decides the format, whatever its extension.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1.
    encoding : str, optional
        Such as "cp1252".
    separator : str, optional
        One character, or "tab". " " or "space" stands for any run of spaces and tabs, and
        "none" for a single column.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then stand between thousands.
    header : int, "auto" or None
        The line that names the columns, counted from 1 as an editor does. None if there is none.
    last_line : int, optional
        The table's last line. Rows of totals up to it are kept.
    missing : list of str or float, optional
        Further spellings of a gap, such as "<LOD" or -999.
    numeric : list of str, optional
        Columns to read as numbers, whatever most of their cells are.
    text : list of str, optional
        Columns to read as text, likewise.

    Returns
    -------
    DataFrame of shape (n, d)
        Numbers are int64 where all are whole and float64 otherwise, with NaN for gaps. All else,
        dates included, is text. Row names and row numbers become the index.

    Raises
    ------
    TableError
        A ValueError: the file is ambiguous, is no table, or is beyond the limits of 1 GB,
        20,000 columns and 100 million cells.

    Warns
    -----
    TableWarning
        For each guess that could be wrong, and each cell or line that could not be read.
    """
    table = load_table(
        path,
        sheet=sheet,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        header=header,
        last_line=last_line,
        missing=missing,
        numeric=numeric,
        text=text,
    )
    for message in table.warnings:
        warnings.warn(message, TableWarning, stacklevel=2)
    return table.frame


def load_table(path: str | os.PathLike[str], **arguments: Any) -> Table:
    """Like `read_table`, with its arguments, but return a `Table` and raise no warning."""
    options, remarks = _Options(**arguments), Remarks()
    grid, separator = _read_cells(Path(path).expanduser(), options, remarks)
    grid = _trimmed(grid, options, remarks)
    spaced, ragged = separator in (SPACES, WIDE_SPACES), separator == ""
    head = find_head(grid, options.header, spaced, ragged, remarks)
    written, body = find_body(grid, head, spaced, options.last_line is not None, remarks)
    del grid
    kept = [j for j, name in enumerate(written) if name or (body.cells[:, j] != "").any()]
    names = _unique_names([written[j] for j in kept], remarks)
    columns = [Column.of(n, body.cells[:, j], body.lines) for n, j in zip(names, kept, strict=True)]
    frame = _typed_frame(columns, separator, options, remarks)
    _warn_of_unlabelled_totals(frame, body.lines, options, remarks)
    if head.names is not None and len(kept) > 1:
        frame = _with_row_names(frame, written[kept[0]], remarks)
    return Table(frame, body.lines, tuple(dict.fromkeys(remarks.notes)), _capped(remarks.warnings))


@dataclass
class _Options:
    """The arguments of `read_table`, checked."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | str | None = "auto"
    last_line: int | None = None
    missing: Any = None
    numeric: Any = None
    text: Any = None

    def __post_init__(self) -> None:
        if self.separator is not None:
            self.separator = _SEPARATOR_WORDS.get(self.separator, self.separator)
            if not re.fullmatch(r'[^"\r\n\w]', str(self.separator)):
                raise TableError(
                    f"separator must be one mark, 'tab', 'space' or 'none', not {self.separator!r}."
                )
        if self.decimal not in (None, ".", ","):
            raise TableError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.header is False or self.header is None:
            self.header = None
        elif self.header != "auto":
            self.header = _line_number(self.header, "header must be 'auto', None or")
        if self.last_line is not None:
            self.last_line = _line_number(self.last_line, "last_line must be")
        for name in ("missing", "numeric", "text"):
            if isinstance(value := getattr(self, name), bool | dict):
                raise TableError(f"{name} must be a word, a number or a list, not {value!r}.")
            setattr(self, name, as_list(value))
        if both := set(self.numeric) & set(self.text):
            raise TableError(f"{listed(map(quoted, both))} cannot be both numeric and text.")


def _line_number(value: object, demand: str) -> int:
    if not isinstance(value, Integral) or int(value) < 1:
        raise TableError(f"{demand} the number of a line, counted from 1, not {value!r}.")
    return int(value)


def as_list(names: Names) -> list[str]:
    """None, one name or several, as a list of strings."""
    if names is None:
        return []
    return [str(name) for name in ([names] if isinstance(names, str | int | float) else names)]


def check_names(argument: str, wanted: list[str], names: Iterable[str]) -> None:
    names = list(names)
    if unknown := [name for name in wanted if name not in names]:
        raise TableError(
            f"{argument} names {listed(map(quoted, unknown))}, but the columns are "
            f"{listed((repr(name) for name in names), 40)}."
        )


def _read_cells(path: Path, options: _Options, remarks: Remarks) -> tuple[Grid, str]:
    """The cells of a file and their separator, which is empty for a workbook."""
    if path.is_dir():
        raise TableError(f"{path} is a folder. Name a file in it.")
    check_bytes(path.stat().st_size, "The file")
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(MAX_BYTES + 1)  # a pipe has no size
    check_bytes(len(data), "The input")
    if data.startswith(ZIP_SIGNATURE):
        return read_workbook(data, options.sheet, remarks), ""
    if options.sheet is not None:
        raise TableError("sheet= is for xlsx workbooks, and this file is not one.")
    text = decode(data, options.encoding, remarks)
    del data
    return split_text(text, options.separator, options.decimal, remarks)


def _trimmed(grid: Grid, options: _Options, remarks: Remarks) -> Grid:
    """Drop blank rows and those beyond the last line, and respell the user's gaps."""
    if options.last_line is not None:
        grid = grid.take(slice(np.searchsorted(grid.lines, options.last_line, "right")))
    filled = (grid.cells != "").any(axis=1)
    if not filled.any():
        raise TableError("The file is empty: it has no rows.")
    first, last = np.flatnonzero(filled)[[0, -1]]
    if n_blank := int((~filled[first:last]).sum()):
        remarks.notes.append(f"It has {counted(n_blank, 'blank line')}.")
    for gap in options.missing:
        grid.cells[grid.cells == gap] = "NA"
    return grid.take(filled if n_blank else slice(first, last + 1))


def _unique_names(written: list[str], remarks: Remarks) -> list[str]:
    names: dict[str, None] = {}
    taken = set(written)
    for number, name in enumerate(written, 1):
        wanted = " ".join(name.split()) or f"column {number}"
        unique, copy = wanted, 1
        while unique in names or (unique in taken and unique != name):
            copy += 1
            unique = f"{wanted} ({copy})"
        if name and copy > 1:
            remarks.warnings.append(f"A second column {quoted(name)} was named {quoted(unique)}.")
        names[unique] = None
    return list(names)


def _typed_frame(
    columns: list[Column], separator: str, options: _Options, remarks: Remarks
) -> pd.DataFrame:
    check_names("numeric", options.numeric, (column.name for column in columns))
    check_names("text", options.text, (column.name for column in columns))
    numeric = {
        column.name: column
        for column in columns
        if column.name in options.numeric
        or (column.name not in options.text and holds_numbers(column, remarks))
    }
    proven = {mark for column in numeric.values() if (mark := proven_mark(column))}
    if (options.decimal or "".join(proven)) == ",":
        remarks.notes.append("The decimal mark is a comma.")
    codes = [gap for gap in options.missing if is_number(gap)]
    gap_codes = [to_floats([gap], "," if "," in gap else ".")[0] for gap in codes]
    typed = {}
    for column in columns:
        if column.name in numeric:
            mark = options.decimal or choose_mark(column, proven, separator, remarks)
            typed[column.name] = to_numbers(column, mark, gap_codes, remarks)
        else:
            typed[column.name] = to_text(column)
    return pd.DataFrame(typed)


def _warn_of_unlabelled_totals(
    frame: pd.DataFrame, lines: np.ndarray, options: _Options, remarks: Remarks
) -> None:
    """Arithmetic finds a row of totals in any language, though it may be chance."""
    if options.last_line is not None or len(frame) < 5:
        return
    values = frame.select_dtypes("number").to_numpy(float)
    values = np.where(np.isfinite(values), values, 0)
    above, last = values[:-1], values[-1]
    with np.errstate(over="ignore"):
        is_sum = np.isclose(above.sum(axis=0), last, rtol=1e-3, atol=0)
    is_sum &= np.count_nonzero(above, axis=0) > 2
    if 2 * np.count_nonzero(is_sum & (last != 0)) > np.count_nonzero(last):
        remarks.warnings.append(
            f"Line {lines[-1]} holds the sums of the rows above it, and was read as a row. "
            f"Pass last_line={lines[-2]} to leave it out."
        )


def _with_row_names(frame: pd.DataFrame, written: str, remarks: Remarks) -> pd.DataFrame:
    """Make the first column the index if it only names or counts the rows."""
    first = frame.iloc[:, 0].dropna()  # a row that could not be read has lost its name
    is_numeric = first.dtype.kind in "if"
    if not first.is_unique or len(first) < len(frame) / 2 or (is_numeric and (first % 1).any()):
        return frame
    counts = is_numeric and first.is_monotonic_increasing
    if not (_ROW_NAMES.fullmatch(written) or (counts and _ROW_NUMBERS.fullmatch(written))):
        return frame
    remarks.notes.append(
        f"The first column{f', {quoted(written)},' if written else ''} names the rows and is not "
        "treated as data."
    )
    return frame.set_index(frame.columns[0]).rename_axis(written or "row name")


def _capped(messages: list[str]) -> tuple[str, ...]:
    messages = list(dict.fromkeys(messages))
    if len(messages) <= MAX_WARNINGS:
        return tuple(messages)
    return (
        *messages[:MAX_WARNINGS],
        f"There are {len(messages) - MAX_WARNINGS:,} more warnings.",
    )
