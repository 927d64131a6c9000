"""The labels file: every row of the input, with its cluster or the reason that it has none."""

from __future__ import annotations

import csv
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from hybridlib._utils.files import atomic_path
from hybridlib.report.selection import Selection, with_row_names
from hybridlib.report.summaries import own_probability

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering

FilePath = str | os.PathLike[str]

OWN_COLUMNS = ["line", "cluster", "probability", "left out because"]
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_FORMULA = re.compile(r"^(?=\s*[=+\-@＝＋－＠]|[\t\r])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_labels(
    model: HybridClustering, selection: Selection, output: FilePath, *, source: FilePath
) -> pd.DataFrame:
    """Save a row for each row of the table, as .csv or .xlsx, and return what was saved.

    The columns are the row's line in the input, its cluster, the probability of that cluster, why
    it was left out (if it was), and then the table's own. In a .csv file, text that a spreadsheet
    would run as a formula gets an apostrophe in front. In .xlsx, all text is stored as text.

    `source` is the file that the table came from. Neither it, under any name, nor any other file
    that is not a labels file, is ever replaced.
    """
    target = choose_output(output, source)
    frame = _labelled_rows(model, selection)
    with atomic_path(target) as temporary:
        (_write_xlsx if _is_xlsx(target) else _write_csv)(frame, temporary)
    return frame


def choose_output(output: FilePath | None, source: FilePath, folder: FilePath = ".") -> Path:
    """Where the labels may be written: `output`, or else NAME-clusters in `folder`."""
    if output is None:
        suffix = ".xlsx" if _is_xlsx(Path(source)) else ".csv"
        output = Path(folder) / f"{Path(source).stem}-clusters{suffix}"
    target = Path(str(output)).expanduser()
    if target.exists() and target.samefile(Path(source).expanduser()):
        raise ValueError(f"output={str(output)!r} is the input file. Choose another name.")
    if target.suffix.lower() not in (".csv", ".xlsx"):
        raise ValueError(f"output={str(output)!r} must end in .csv or .xlsx.")
    if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise ValueError(
            f"output={str(output)!r} is not in a folder that exists and can be written."
        )
    if target.exists() and not (target.is_file() and _holds_labels(target)):
        raise ValueError(
            f"output={str(output)!r} exists and is not a labels file. Choose another name."
        )
    return target


def _is_xlsx(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _holds_labels(path: Path) -> bool:
    read: Any = pd.read_excel if _is_xlsx(path) else pd.read_csv
    try:
        return path.stat().st_size == 0 or list(read(path, nrows=0))[:4] == OWN_COLUMNS
    except (ValueError, OSError, KeyError, BadZipFile):
        return False


def _labelled_rows(model: HybridClustering, selection: Selection) -> pd.DataFrame:
    used = selection.used
    clusters, probabilities = np.full((2, len(used)), np.nan)
    clusters[used] = model.labels_
    probabilities[used] = own_probability(model, selection.X).round(4)
    ours = [selection.table.lines, pd.array(clusters, "Int64"), probabilities, selection.reasons]
    theirs = with_row_names(selection.table.frame)
    for name in set(OWN_COLUMNS) & set(theirs):
        free = name
        while free in theirs:
            free += " (input)"
        theirs = theirs.rename(columns={name: free})
    return pd.concat([pd.DataFrame(dict(zip(OWN_COLUMNS, ours, strict=True))), theirs], axis=1)


def _write_csv(frame: pd.DataFrame, path: Path) -> None:
    def defused(text: object) -> object:
        return _FORMULA.sub("'", text) if isinstance(text, str) else text

    safe = frame.apply(lambda cells: cells if cells.dtype.kind in "if" else cells.map(defused))
    # The byte-order mark tells Excel the encoding. The quotes keep a semicolon inside its cell
    # where Excel takes semicolons for separators.
    safe.rename(columns=defused).to_csv(
        path, index=False, encoding="utf-8-sig", quoting=csv.QUOTE_NONNUMERIC
    )


def _write_xlsx(frame: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(frame) >= _SHEET_ROWS or frame.shape[1] > _SHEET_COLUMNS:
        raise ValueError(f"A sheet cannot hold a table of {frame.shape}. End output= in .csv.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("labels")

    def as_cell(value: Any) -> Any:
        if pd.isna(value) or value == "":
            return None
        if not isinstance(value, str) and np.isfinite(value):
            return value
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
        cell.data_type = "s"  # openpyxl takes a leading = for a formula
        cell.quotePrefix = True  # and so would Excel, once the cell is edited
        return cell

    sheet.append([as_cell(name) for name in frame.columns])
    for row in frame.itertuples(index=False, name=None):
        sheet.append([as_cell(value) for value in row])
    book.save(path)
