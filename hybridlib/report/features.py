"""Whether a column is a measurement. Row numbers, codes and dates only look like one."""

import re

import numpy as np
import pandas as pd

from hybridlib.tables.spelling import DATE

# Each of these is matched against a whole name, in lower case, with spaces between its words.
_IDENTIFIER = re.compile(
    r"(.* )?(id|uid|code|zip|postcode|barcode)|id .*|#|no|nr|index|row|line|obs|unnamed \d+"
    r"|(sample|subject|patient|participant|case|record|specimen|serial|row|run|batch)"
    r" ?(id|no|nr|num|number)?"
)
_CATEGORY = re.compile(r"(.* )?(class|classes|label|cluster|group|category|type|species|target)")
_DATE = re.compile(r"(.* )?(date|datetime|timestamp|datum|fecha)( .*)?")
_CALENDAR = {"day": (0, 366), "weekday": (0, 7), "week": (0, 53), "month": (0, 12)}
_CALENDAR |= {"year": (1500, 2200), "yr": (1500, 2200)}

TWO_VALUES = "only two values, so a category"


def why_not_a_feature(name: str, column: pd.Series) -> str | None:
    """The reason to leave a column out, or None for a measurement."""
    if column.isna().all():
        return "empty"
    if column.dtype.kind not in "if":
        examples = column.dropna().head(200)
        return "dates or times" if all(map(DATE.fullmatch, examples)) else "text"
    values = column.to_numpy(float)
    values = values[np.isfinite(values)]
    if 2 * len(values) < len(column):
        return f"missing in {1 - len(values) / len(column):.0%} of the rows"
    distinct = np.unique(values)
    if len(distinct) == 1:
        return "constant"
    words = " ".join(re.findall(r"[^\W_]+|#", re.sub("(?<=[a-z])(?=[A-Z])", " ", name))).lower()
    if _DATE.fullmatch(words):
        return "a date, by its name"
    if (distinct == distinct.round()).all() and (reason := _why_not_a_count(words, values)):
        return reason
    return TWO_VALUES if len(distinct) == 2 else None


def _why_not_a_count(words: str, values: np.ndarray) -> str | None:
    low, high, n_distinct = values.min(), values.max(), len(np.unique(values))
    if words in _CALENDAR and _CALENDAR[words][0] <= low and high <= _CALENDAR[words][1]:
        return "part of a date"
    if _are_calendar_days(values) or ("time" in words.split() and _are_unix_times(low, high)):
        return "dates written as numbers"
    # Numbering may start again for each batch, or the rows may have been shuffled since.
    counts_up = np.mean(np.diff(values) == 1) >= 0.8
    fills_its_range = n_distinct == len(values) >= 10 and high - low < 1.1 * len(values)
    if (counts_up and len(values) >= 5) or fills_its_range:
        return "counts the rows"
    if _IDENTIFIER.fullmatch(words):
        return "an identifier, by its name"
    if _CATEGORY.fullmatch(words) and n_distinct <= 50:
        return "a category, by its name"
    return None


def _are_calendar_days(values: np.ndarray) -> bool:
    """Such as 20240131."""
    year, month, day = values // 10_000, values // 100 % 100, values % 100
    valid = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    return bool((valid & (day <= 31)).all())


def _are_unix_times(low: float, high: float) -> bool:
    """Seconds or milliseconds since 1970, from about 1980 to 2100."""
    return any(low / unit > 3e8 and high / unit < 4e9 for unit in (1, 1000))
