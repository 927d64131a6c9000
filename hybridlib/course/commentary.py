"""Keeping a chapter's prose true, although its parameters can change."""

import warnings
from collections.abc import Mapping
from typing import Any


class Commentary:
    """The results that a chapter's prose states, which are those of its default parameters.

    With other parameters it shows one notice to that effect.

    Parameters
    ----------
    parameters : mapping
        The current values, usually the notebook's ``globals()``.
    **defaults
        The values that the prose was written for.

    Attributes
    ----------
    applies : bool
        Whether every parameter has its default.

    Examples
    --------
    >>> commentary = Commentary({"seed": 0}, seed=0)
    >>> if commentary.applies:
    ...     commentary.check(2 + 2 == 4, "two and two make four")
    """

    def __init__(self, parameters: Mapping[str, Any], /, **defaults: Any) -> None:
        changed = [name for name, value in defaults.items() if parameters[name] != value]
        self.applies = not changed
        if changed:
            from hybridlib.display import say  # Checking answers needs no matplotlib.

            values = ", ".join(f"`{name} = {defaults[name]!r}`" for name in changed)
            say(
                f"> **The commentary describes the default run**, with {values}. "
                "The figures, the tables and all other output follow your parameters."
            )

    def check(self, holds: object, statement: str) -> None:
        """Warn unless a stated result holds. That fails the book's build, not a reader's run."""
        if self.applies and not holds:
            warnings.warn(f"This run differs from the text, which says: {statement}", stacklevel=2)
