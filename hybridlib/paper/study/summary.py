"""Summaries of a study's table: means with 95% confidence intervals, and counts of failures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hybridlib._utils.checks import check_choice
from hybridlib.paper.study.settings import Setting

#: A merging whose excess misclassification is above this is poor, and counts as a failure.
POOR = 0.05

# The columns that together name one sample.
_KEYS = ["setting", "repetition"]


def summarise(
    table: pd.DataFrame, by: str | Sequence[str] = "measure", value: str = "excess"
) -> pd.DataFrame:
    """Average a column of a study's table within groups.

    Rows that come from one sample, such as its BIC and its AIC mixture, are not independent. So
    they are averaged first, and count once towards the Student's t interval.

    Parameters
    ----------
    table : DataFrame
        Rows of `Study.table`, from any number of settings.
    by : str or list of str
        The columns that define the groups. An empty list makes one group.
    value : str
        The column to average.

    Returns
    -------
    DataFrame
        The columns of `by`, then mean, low, high and n, the number of samples. One sample gives
        no interval: low and high are then NaN.
    """
    by = _columns(table, by)
    value = check_choice("value", value, list(table.columns))
    keys = list(dict.fromkeys(by + _KEYS))
    samples = table[value].groupby([table[key] for key in keys], sort=False).mean()
    groups = samples.groupby(by or np.zeros(len(samples)), sort=False)
    mean, n = groups.mean(), groups.count()
    margin = stdtrit(n - 1, 0.975) * groups.sem()
    summary = pd.DataFrame({"mean": mean, "low": mean - margin, "high": mean + margin, "n": n})
    return summary.reset_index(drop=not by)


def compare(
    table: pd.DataFrame,
    a: str | Sequence[str],
    b: str | Sequence[str],
    by: str | Sequence[str] = (),
) -> pd.DataFrame:
    """Summarise the misclassification rate of measure `a` minus that of `b`, on the same mixtures.

    Pairing cancels the luck of the sample, so this can separate two measures whose own intervals
    overlap. Either side may be a list of measures, which stands for their mean. The result is as
    for `summarise`; a negative mean says that `a` is better.
    """
    by = _columns(table, by)
    trial = list(dict.fromkeys([*by, *_KEYS, "criterion"]))
    difference = (_mean_excess(table, a, trial) - _mean_excess(table, b, trial)).dropna()
    return summarise(difference.rename("difference").reset_index(), by, "difference")


def at_paper_size(table: pd.DataFrame) -> pd.DataFrame:
    """Keep the first repetitions of each source in a study's table, as many as the paper ran."""
    sizes = {source: Setting(source).paper_repetitions for source in table["source"].unique()}
    return table[table["repetition"] < table["source"].map(sizes)]


def count_failures(table: pd.DataFrame, by: str | Sequence[str] = "source") -> pd.DataFrame:
    """Count the mergings with an excess above `POOR`, for each measure (row) and group (column).

    A measure that is scored on only some of the trials is left out, as its counts would mislead.
    """
    n_scored = table.groupby("measure")["excess"].transform("count")
    marked = table.assign(failed=table["excess"] > POOR)[n_scored == n_scored.max()]
    return marked.pivot_table("failed", "measure", _columns(table, by), "sum", sort=False)


def _mean_excess(table: pd.DataFrame, measures: str | Sequence[str], trial: list[str]) -> pd.Series:
    scored = list(table["measure"].unique())
    names = [measures] if isinstance(measures, str) else measures
    names = [check_choice("measure", name, scored) for name in names]
    excess = table[table["measure"].isin(names)].groupby(trial, sort=False)["excess"]
    return excess.mean().where(excess.count() >= len(set(names)))


def _columns(table: pd.DataFrame, by: str | Sequence[str]) -> list[str]:
    names = [by] if isinstance(by, str) else by
    return [check_choice("by", name, list(table.columns)) for name in names]
