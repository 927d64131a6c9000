"""Keeping users' text as text when a spreadsheet opens it."""

import re

# A sign before digits and their marks is a number, and dashes alone are a gap: neither can run.
_FORMULA = re.compile(
    r"^(?![-+][\d., ]*\d[.,]?([eE][-+]?\d+)?%?\Z|-+\Z)(?=\s*[=+\-@＝＋－＠]|[\t\r])"
)


def guard_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return _FORMULA.sub("'", text)
