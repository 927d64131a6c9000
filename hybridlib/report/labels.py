"""The labels file: every row of the input, with its cluster or the reason that it has none."""

from __future__ import annotations

import csv
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from hybridlib._utils.files import atomic_path
from hybridlib._utils.progress import progress
from hybridlib._utils.spreadsheets import guard_formula
from hybridlib.report.outputs import FilePath, check_output, stem_of
from hybridlib.report.selection import Selection, with_row_names
from hybridlib.report.summaries import own_probability
from hybridlib.tables.remarks import listed

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering

OWN_COLUMNS = ["line", "cluster", "probability", "left out because", "labelled without"]
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# A marginal costs the cube of the columns, for each pattern of gaps. Beyond this many, a gap takes
# its column's mean, which matters little among so many.
_MOST_MARGINAL = 200
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,]([0-9]+))?([eE][-+]?[0-9]+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_labels(
    model: HybridClustering, selection: Selection, output: FilePath, *, source: FilePath
) -> pd.DataFrame:
    """Save a row for each row of the table, as .csv or .xlsx.

    The columns are those of `label_rows`, and then the table's own, with each cell as it was
    typed. In a .csv file, text that a spreadsheet would run as a formula gets an apostrophe in
    front. In .xlsx, all text is stored as text.

    `source` is the file that the table came from. Neither it, under any name, nor any other file
    that is not a labels file, is ever replaced.

    Returns
    -------
    DataFrame
        The rows that were saved, with the table's numbers as numbers.
    """
    target = choose_output(output, source)
    ours = label_rows(model, selection)
    frame = _joined(ours, with_row_names(selection.table.frame))
    typed = _joined(ours, selection.table.as_typed())
    with atomic_path(target) as temporary:
        if _is_xlsx(target):
            _write_xlsx(typed, frame, temporary)
        else:
            _write_csv(typed, temporary)
    return frame


def label_rows(model: HybridClustering, selection: Selection) -> pd.DataFrame:
    """Give each row of the table its cluster. One with gaps is judged by the columns that it has.

    Returns
    -------
    DataFrame of shape (n, 5)
        "line" in the input, "cluster", the "probability" of that cluster, "left out because" for
        a row without any number, and "labelled without", the columns in which a row has gaps.
    """
    used, incomplete = selection.used, selection.with_gaps()
    clusters, probabilities = np.full((2, len(used)), np.nan)
    clusters[used], probabilities[used] = model.labels_, own_probability(model, selection.X)
    shares = _partial_probabilities(model, incomplete.to_numpy())
    probabilities[~used] = shares.max(axis=1)
    clusters[~used] = np.where(np.isnan(shares[:, 0]), np.nan, shares.argmax(axis=1))
    without = np.full(len(used), "", dtype=object)
    without[~used] = [listed(incomplete.columns[gaps]) for gaps in incomplete.isna().to_numpy()]
    left_out = np.isnan(clusters)
    columns = [selection.table.lines, pd.array(clusters, "Int64"), probabilities.round(4)]
    columns += [np.where(left_out, selection.reasons, ""), np.where(left_out, "", without)]
    return pd.DataFrame(dict(zip(OWN_COLUMNS, columns, strict=True)))


def _partial_probabilities(model: HybridClustering, rows: np.ndarray) -> np.ndarray:
    """(n, C), by the mixture's marginal density over each row's numbers. NaN if it has none."""
    columns = np.array(model.sweep_.columns)
    membership = np.eye(model.n_clusters_)[model.component_labels_]
    shares = np.full((len(rows), model.n_clusters_), np.nan)
    if len(columns) > _MOST_MARGINAL:
        some = ~np.isnan(rows).all(axis=1)
        centre = model.mixture_.weights @ model.mixture_.means
        if some.any():
            filled = np.where(np.isnan(rows), centre, rows)[some]
            shares[some] = model.mixture_.predict_proba(filled) @ membership
        return shares
    patterns, which = np.unique(~np.isnan(rows[:, columns]), axis=0, return_inverse=True)
    for index, pattern in enumerate(progress(patterns, "Labelling rows with gaps")):
        if pattern.any():
            alike, seen = which.ravel() == index, columns[pattern]
            marginal = model.mixture_.marginal(seen.tolist())
            shares[alike] = marginal.predict_proba(rows[np.ix_(alike, seen)]) @ membership
    return shares


def choose_output(output: FilePath | None, source: FilePath, folder: FilePath = ".") -> Path:
    """Where the labels may be written: `output`, or else NAME-clusters in `folder`."""
    if output is None:
        suffix = ".xlsx" if Path(source).suffix.lower() in _WORKBOOKS else ".csv"
        output = Path(folder) / f"{stem_of(source)}-clusters{suffix}"
    return check_output("output", output, source, (".csv", ".xlsx"), "labels file", _holds_labels)


def _is_xlsx(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def _holds_labels(path: Path) -> bool:
    read: Any = partial(pd.read_excel, engine="openpyxl") if _is_xlsx(path) else pd.read_csv
    try:  # Files from version 0.1 lack the fifth column.
        return list(read(path, nrows=0))[:4] == OWN_COLUMNS[:4]
    except (ValueError, OSError, KeyError, TypeError, BadZipFile):
        return False


def _joined(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    for name in set(ours) & set(theirs):
        free = str(name)
        while free in theirs:
            free += " (input)"
        theirs = theirs.rename(columns={name: free})
    return pd.concat([ours, theirs], axis=1)


def _write_csv(typed: pd.DataFrame, path: Path) -> None:
    safe = typed.apply(
        lambda cells: cells if cells.dtype.kind in "if" else cells.map(guard_formula)
    )
    # The byte-order mark tells Excel the encoding. The quotes keep a semicolon inside its cell
    # where Excel takes semicolons for separators.
    safe.rename(columns=guard_formula).to_csv(
        path, index=False, encoding="utf-8-sig", quoting=csv.QUOTE_NONNUMERIC
    )


def _write_xlsx(typed: pd.DataFrame, frame: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(frame) >= _SHEET_ROWS or frame.shape[1] > _SHEET_COLUMNS:
        raise ValueError(f"A sheet cannot hold a table of {frame.shape}. End output= in .csv.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("labels")

    def as_cell(written: Any, value: Any = None) -> Any:
        if pd.isna(written) or written == "":
            return None
        if not isinstance(written, str):
            return written
        plain = _PLAIN_NUMBER.fullmatch(written)
        if plain and float(written.replace(",", ".")) == value and np.isfinite(value):
            cell = WriteOnlyCell(sheet, value)
            if plain[1] and plain[1].endswith("0") and not plain[2]:  # so that 1.50 shows as 1.50
                cell.number_format = "0." + "0" * min(len(plain[1]), 30)
            return cell
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", written))
        cell.data_type = "s"  # openpyxl takes a leading = for a formula
        cell.quotePrefix = True  # and so would Excel, once the cell is edited
        return cell

    sheet.append([as_cell(name) for name in typed.columns])
    rows = (each.itertuples(index=False, name=None) for each in (typed, frame))
    for written, values in progress(zip(*rows, strict=True), "Saving the labels", len(frame)):
        sheet.append(list(map(as_cell, written, values)))
    book.save(path)
