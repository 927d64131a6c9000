"""Which columns and rows of a table are clustered, and why the others are not."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hybridlib.report.features import FEW_CODES, TWO_VALUES, why_doubtful, why_not_a_feature
from hybridlib.report.skew import is_skewed, log_offset
from hybridlib.tables import Table
from hybridlib.tables.options import as_list, check_names, split_list
from hybridlib.tables.remarks import listed, quoted

MIN_ROWS = 3
NO_LABEL = "(no label)"
# Sparse columns go until this share of the rows is complete. A column with gaps in over a tenth of
# the rows is sparse, and so is any with gaps while under half of the rows are complete.
_ENOUGH_ROWS, _SPARSE = 0.8, 0.1


@dataclass(frozen=True)
class Selection:
    """The part of a table that is clustered.

    Attributes
    ----------
    table : Table
        All n rows, as they were read.
    X : DataFrame of shape (m, d)
        The complete rows of the chosen columns, as logarithms for those in `logged`.
    classes : Series of shape (m,), or None
        The label column at those rows, as text, with "(no label)" for a gap.
    unused : dict
        For each column that was left out, the reason.
    reasons : ndarray of shape (n,)
        Why each row was left out: an empty string for the rows of `X`.
    doubtful : dict
        For each column that was chosen but may not be a measurement, what else it could be.
    logged : dict
        For each column on a logarithmic scale, what was added to it first.
    """

    table: Table
    X: pd.DataFrame
    classes: pd.Series | None
    unused: dict[str, str]
    reasons: np.ndarray
    doubtful: dict[str, str] = field(default_factory=dict)
    logged: dict[str, float] = field(default_factory=dict)

    @property
    def values(self) -> pd.DataFrame:
        """`X` in the table's own units."""
        return self._columns()[self.used] if self.logged else self.X

    def with_gaps(self) -> pd.DataFrame:
        """The rows that are not in `X`, on its scales, with NaN for each unusable cell."""
        rows = _on_log_scale(self._columns()[~self.used], self.logged)
        return rows.where(np.isfinite(rows))

    def _columns(self) -> pd.DataFrame:
        return with_row_names(self.table.frame)[list(self.X)].astype(float)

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
    table: Table,
    columns: str | Iterable[str] | None = None,
    label: str | None = None,
    *,
    log: bool | str | Iterable[str] | None = None,
) -> Selection:
    """Choose the measurements in a table, and the rows that have them all.

    Parameters
    ----------
    table : Table
        From `hybridlib.tables.load_table`.
    columns : list of str, or one string with commas between the names, optional
        The columns to cluster. By default, all numeric ones but row numbers, identifiers, dates,
        categories, constants and those whose gaps would cost many rows.
    label : str, optional
        A column of known classes, to compare the clusters with. It is never clustered.
    log : list of str, or one string with commas between the names, or "auto" or "all", optional
        The columns to cluster on a logarithmic scale. "auto" takes the skewed ones.

    Examples
    --------
    >>> frame = pd.DataFrame({"year": [2001, 2003, 2002], "mass": [1.0, 10.0, 100.0]})
    >>> chosen = select(Table(frame, lines=np.arange(2, 5)), log="mass")
    >>> chosen.unused
    {'year': 'years'}
    >>> chosen.X["mass"].round(1).tolist(), chosen.values["mass"].tolist()
    ([0.0, 2.3, 4.6], [1.0, 10.0, 100.0])
    """
    frame = with_row_names(table.frame)
    label = None if label is None else str(label)
    check_names("label", as_list(label), frame.columns)
    if columns is None:
        unused = _unfit_columns(table.frame, label)
        unused |= _sparse_columns(table.frame.drop(columns=list(unused), errors="ignore"))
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
    doubts = {name: why_doubtful(name, X[name]) for name in chosen if columns is None}
    doubtful = {name: doubt for name, doubt in doubts.items() if doubt}
    logged = {name: log_offset(X[name][np.isfinite(X[name])]) for name in _to_log(X[used], log)}
    X = _on_log_scale(X[used], logged)
    return Selection(table, X, classes, unused, reasons_by_row, doubtful, logged)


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
    # Without a header, one column of a few codes at either end of real measurements is the class.
    kept = [name for name, why in reasons.items() if why is None]
    coded = [name for name in kept if why_doubtful(name, frame[name]) == FEW_CODES]
    if len(kept) > 1 and coded in (["column 1"], [f"column {frame.shape[1]}"]):
        reasons[coded[0]] = "a few codes without a name, so a category"
    # Two-valued columns would dictate the clusters, so they serve only if nothing else does.
    allowed = (None,) if None in reasons.values() else (TWO_VALUES,)
    unfit = {str(name): str(why) for name, why in reasons.items() if why not in allowed}
    return unfit if label is None else unfit | {label: ""}


def _sparse_columns(frame: pd.DataFrame) -> dict[str, str]:
    """The columns to give up for more complete rows: at most half of them, and two must stay."""
    present = np.isfinite(frame.to_numpy(float))
    present = present[present.any(axis=1)]  # no choice of columns would save an empty row
    if frame.shape[1] <= 2:
        return {}
    gaps = 1 - present.mean(axis=0)
    order = np.argsort(-gaps, kind="stable")
    # complete[m] is the share of rows that are complete without the m sparsest columns.
    complete = np.logical_and.accumulate(present[:, order[::-1]], axis=1).mean(axis=0)[::-1]
    m = 0
    while m < len(order) // 2 and complete[m] < (_ENOUGH_ROWS if gaps[order[m]] > _SPARSE else 0.5):
        m += 1
    if complete[m] - complete[0] < _SPARSE:
        return {}
    needed = order[: np.argmax(complete >= complete[m] - 0.02)]
    return {
        frame.columns[j]: f"missing in {gaps[j]:.0%} of the rows, too many to lose" for j in needed
    }


def _to_log(X: pd.DataFrame, log: bool | str | Iterable[str] | None) -> list[str]:
    if isinstance(log, bool):
        log = "all" if log else None
    if isinstance(log, str) and log in ("all", "auto") and log not in X.columns:
        return [name for name in X.columns if log == "all" or is_skewed(X[name])]
    names = split_list(log, X.columns)
    check_names("log", names, X.columns)
    return names


def _on_log_scale(rows: pd.DataFrame, offsets: dict[str, float]) -> pd.DataFrame:
    if not offsets:
        return rows
    logged = rows.copy()
    with np.errstate(invalid="ignore"):  # minus infinity is a gap either way
        logged[list(offsets)] = np.log(rows[list(offsets)] + list(offsets.values()))
    return logged


def _named_columns(
    frame: pd.DataFrame, columns: str | Iterable[str], label: str | None
) -> list[str]:
    chosen = split_list(columns, frame.columns)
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
