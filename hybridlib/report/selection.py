"""Which columns and rows of a table are clustered, and why the others are not."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybridlib.report.features import TWO_VALUES, why_not_a_feature
from hybridlib.tables import Table
from hybridlib.tables.options import as_list, check_names
from hybridlib.tables.remarks import listed, quoted

MIN_ROWS = 3
NO_LABEL = "(no label)"


@dataclass(frozen=True)
class Selection:
    """The part of a table that is clustered.

    Attributes
    ----------
    table : Table
        All n rows, as they were read.
    X : DataFrame of shape (m, d)
        The complete rows of the chosen columns.
    classes : Series of shape (m,), or None
        The label column at those rows, as text, with "(no label)" for a gap.
    unused : dict
        For each column that was left out, the reason.
    reasons : ndarray of shape (n,)
        Why each row was left out: an empty string for the rows of `X`.
    """

    table: Table
    X: pd.DataFrame
    classes: pd.Series | None
    unused: dict[str, str]
    reasons: np.ndarray

    @property
    def used(self) -> np.ndarray:
        """Whether each of the table's n rows is in `X`."""
        return self.reasons == ""

    def columns_left_out(self) -> pd.DataFrame:
        """One row for each reason, with the columns that it applies to."""
        groups: dict[str, list[str]] = {}
        for name, reason in self.unused.items():
            groups.setdefault(reason, []).append(name)
        rows = [(listed(names, 20), reason) for reason, names in groups.items()]
        return pd.DataFrame(rows, columns=["columns", "why"])

    def rows_left_out(self) -> pd.DataFrame:
        """One row for each reason, the commonest first, with its count and lines."""
        lines = pd.Series(self.table.lines[~self.used]).groupby(self.reasons[~self.used])
        rows = [(reason, len(group), listed(group)) for reason, group in lines]
        frame = pd.DataFrame(rows, columns=["why", "rows", "lines of the file"])
        return frame.sort_values("rows", ascending=False, kind="stable")


def select(
    table: Table, columns: str | Iterable[str] | None = None, label: str | None = None
) -> Selection:
    """Choose the measurements in a table, and the rows that have them all.

    Parameters
    ----------
    table : Table
        From `hybridlib.tables.load_table`.
    columns : list of str, or one string with commas between the names, optional
        The columns to cluster. By default, all numeric ones but row numbers, identifiers, dates,
        categories, constants and those that are mostly missing.
    label : str, optional
        A column of known classes, to compare the clusters with. It is never clustered.
    """
    frame = with_row_names(table.frame)
    label = None if label is None else str(label)
    check_names("label", as_list(label), frame.columns)
    if columns is None:
        unused = _unfit_columns(table.frame, label)
        chosen = [name for name in table.frame.columns if name not in unused]
    else:
        chosen = _named_columns(frame, columns, label)
        unused = {name: "not asked for" for name in table.frame.columns if name not in chosen}
    if label is not None:
        unused[label] = "the label, kept for comparison"
    if not chosen:
        reasons = listed((f"{quoted(name)} ({reason})" for name, reason in unused.items()), 20)
        raise ValueError(f"No column is a measurement: {reasons}. Name some in columns=.")
    X = frame[chosen].astype(float)
    reasons_by_row = _incomplete_rows(X)
    used = reasons_by_row == ""
    _check_enough_rows(X, used)
    classes = None if label is None else _as_classes(frame[label][used])
    return Selection(table, X[used], classes, unused, reasons_by_row)


def with_row_names(frame: pd.DataFrame) -> pd.DataFrame:
    """A table as it stood in its file, with any row names as the first column."""
    return frame.reset_index(drop=frame.index.name is None)


def _as_classes(column: pd.Series) -> pd.Series:
    """Text, so that a gap does not turn class 1 into 1.0."""
    if column.dtype.kind in "if":
        column = column.map(lambda value: str(value).removesuffix(".0"), na_action="ignore")
    return column.astype(object).fillna(NO_LABEL)


def _unfit_columns(frame: pd.DataFrame, label: str | None) -> dict[str, str]:
    reasons = {
        name: why_not_a_feature(name, frame[name]) for name in frame.columns if name != label
    }
    # Two-valued columns would dictate the clusters, so they serve only if nothing else does.
    allowed = (None,) if None in reasons.values() else (TWO_VALUES,)
    unfit = {str(name): str(why) for name, why in reasons.items() if why not in allowed}
    return unfit if label is None else unfit | {label: ""}


def _named_columns(
    frame: pd.DataFrame, columns: str | Iterable[str], label: str | None
) -> list[str]:
    if isinstance(columns, str) and columns not in frame.columns:
        columns = [name.strip() for name in columns.split(",")]
    chosen = list(dict.fromkeys(as_list(columns)))
    check_names("columns", chosen, frame.columns)
    if label in chosen:
        raise ValueError(f"{label!r} is the label, so it cannot also be one of the columns.")
    if text := [name for name in chosen if frame[name].dtype.kind not in "if"]:
        raise ValueError(
            f"columns names text: {listed(map(quoted, text))}. Leave it out, or list it in "
            "numeric= to read the numbers in it."
        )
    return chosen


def _incomplete_rows(X: pd.DataFrame) -> np.ndarray:
    names, values = X.columns.to_numpy(), X.to_numpy()
    reasons = np.full(len(X), "", dtype=object)
    for row in np.flatnonzero(~np.isfinite(values).all(axis=1)):
        faults = {"no number in": np.isnan(values[row]), "infinity in": np.isinf(values[row])}
        reasons[row] = "; ".join(
            f"{fault} {listed(names[where], 4)}" for fault, where in faults.items() if where.any()
        )
    return reasons


def _check_enough_rows(X: pd.DataFrame, used: np.ndarray) -> None:
    if used.sum() >= MIN_ROWS:
        return
    gaps = (~np.isfinite(X)).sum().sort_values(ascending=False)
    worst = listed(f"{quoted(name)} ({count:,})" for name, count in gaps[gaps > 0].items())
    raise ValueError(
        f"Only {used.sum()} of the {len(X):,} rows have a number in every chosen column, and "
        f"clustering needs at least {MIN_ROWS}."
        + (f" The gaps are in {worst}: choose other columns with columns=." if worst else "")
    )
