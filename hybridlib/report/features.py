"""Whether a column is a measurement. Row numbers, codes and dates only look like one."""

import re

import numpy as np
import pandas as pd

from hybridlib.tables.spelling import DATE

# Each of these is matched against a whole name, in lower case, with spaces between its words.
_NUMBER = "( ?(id|no|nr|num|number))"
_IDENTIFIER = re.compile(
    r"(.* )?(id|uid|code|zip|postcode|barcode)|id .*|#|no|nr|index|row|line|obs|unnamed \d+"
    rf"|(sample|subject|patient|participant|case|record|specimen|serial|row|run|batch){_NUMBER}?"
)
_CATEGORY = re.compile(
    r"(?!.*\b(per|of|in|to) )(.* )?(class|classes|label|cluster|group|category|type|species|target"
    r"|sex|gender|region|district|zone|country|state|site|station|plot|block|transect|channel"
    rf"|observer|operator|rater|treatment|arm|cohort|replicate|season|variety){_NUMBER}?"
)
_MAYBE_CODE = re.compile(r".+ (no|nr|num|number)")
_DATE = re.compile(r"(.* )?(date|datetime|timestamp|datum|fecha)( .*)?")
_CALENDAR = {"day": (0, 366), "doy": (0, 366), "weekday": (0, 7), "week": (0, 53)}
_CALENDAR |= {"month": (0, 12), "quarter": (1, 4)}
_YEAR = re.compile(r"\b(year|yr)\b")
_SPREADSHEET_DAYS = (29_221, 51_136)  # 1980 to 2039, counted from 1900
_FEW_VALUES = 12

FEW_CODES = "codes for categories, having so few values"
TWO_VALUES = "only two values, so a category"


def why_not_a_feature(name: str, column: pd.Series) -> str | None:
    """The reason to leave a column out, or None for a measurement."""
    if column.isna().all():
        return "empty"
    if column.dtype.kind not in "if":
        examples = column.dropna().head(200)
        return "dates or times" if all(map(DATE.fullmatch, examples)) else "text"
    values = _finite(column)
    if 2 * len(values) < len(column):
        return f"missing in {1 - len(values) / len(column):.0%} of the rows"
    distinct = np.unique(values)
    if len(distinct) == 1:
        return "constant"
    words = _words(name)
    if _DATE.fullmatch(words):
        return "a date, by its name"
    if _are_whole(distinct) and (
        reason := _why_a_date(words, values) or _why_a_code(words, values, distinct)
    ):
        return reason
    return TWO_VALUES if len(distinct) == 2 else None


def why_doubtful(name: str, column: pd.Series) -> str | None:
    """What else a column that passes for a measurement could be, or None."""
    values = _finite(column)
    distinct = np.unique(values)
    if len(values) < 20 or not _are_whole(distinct):
        return None
    if _within(values, *_SPREADSHEET_DAYS):
        return "dates, as a spreadsheet counts days"
    if _MAYBE_CODE.fullmatch(_words(name)) or (
        len(distinct) == len(values) and _common_length(distinct) >= 5
    ):
        return "identifiers"
    if len(distinct) <= min(_FEW_VALUES, len(values) / 5):
        return FEW_CODES
    return None


def _finite(column: pd.Series) -> np.ndarray:
    values = column.to_numpy(float)
    return values[np.isfinite(values)]


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|#", re.sub("(?<=[a-z])(?=[A-Z])", " ", name))).lower()


def _are_whole(values: np.ndarray) -> bool:
    return bool((values == values.round()).all())


def _within(values: np.ndarray, low: float, high: float) -> bool:
    return bool(low <= values.min() and values.max() <= high)


def _common_length(distinct: np.ndarray) -> int:
    """The number of digits that all of some sorted whole numbers have, or else 0."""
    first, last = (len(f"{value:.0f}") for value in distinct[[0, -1]])
    return first if first == last and distinct[0] > 0 else 0


def _why_a_date(words: str, values: np.ndarray) -> str | None:
    if words in _CALENDAR and _within(values, *_CALENDAR[words]):
        return "part of a date"
    if _within(values, 1900, 2050) or (_YEAR.search(words) and _within(values, 1500, 2200)):
        return "years"
    # Seconds or milliseconds since 1970, from about 1980 to 2100.
    is_unix = "time" in words.split() and any(_within(values / k, 3e8, 4e9) for k in (1, 1000))
    is_serial = _within(values, *_SPREADSHEET_DAYS) and np.ptp(values) < 3653
    return "dates written as numbers" if is_unix or is_serial or _are_days(values) else None


def _are_days(values: np.ndarray) -> bool:
    """Such as 20240131."""
    year, month, day = values // 10_000, values // 100 % 100, values % 100
    return _within(year, 1800, 2200) and _within(month, 1, 12) and _within(day, 1, 31)


def _why_a_code(words: str, values: np.ndarray, distinct: np.ndarray) -> str | None:
    n, steps = len(values), np.diff(values)
    # Numbering may start again for each batch, or the rows may have been shuffled since.
    fills_its_range = len(distinct) == n >= 10 and np.ptp(values) < 1.1 * n
    if (np.mean(steps == 1) >= 0.8 and n >= 5) or fills_its_range:
        return "counts the rows"
    if _IDENTIFIER.fullmatch(words):
        return "an identifier, by its name"
    if _CATEGORY.fullmatch(words) and len(distinct) <= 50:
        return "a category, by its name"
    if n >= 20 and _common_length(distinct) >= (7 if len(distinct) > 0.95 * n else 9):
        return "long numbers of one length, so identifiers"
    is_numbering = 2 < len(distinct) <= min(50, n / 5) and np.ptp(values) < 1.5 * len(distinct)
    if is_numbering and np.count_nonzero(steps) < len(distinct):
        return "numbers blocks of rows, so a category"
    return None
