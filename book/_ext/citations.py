"""A Sphinx extension that turns links into the bibliography into citations.

A notebook writes ``[Lin (1991)](reference/bibliography.md#lin1991)``, which
reads well in plain Jupyter, where a ``cite`` role would show as it is typed.
"""

import re
from dataclasses import dataclass, field

from sphinx.application import Sphinx
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import (
    AuthorYearReferenceStyle,
)

# A link that spans lines would span strings in a notebook's JSON.
_LINK = re.compile(r"\[([^\[\]\n]+)\]\([\w./]*bibliography\.md#([\w-]+)\)")


@dataclass
class RoundAuthorYear(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(
        default_factory=lambda: BracketStyle(left="(", right=")")
    )
    bracket_parenthetical: BracketStyle = field(
        default_factory=lambda: BracketStyle(left="", right="")
    )


def _role(link: re.Match[str]) -> str:
    """Keep the link's form: "Lin (1991)", or "Lin, 1991" in a parenthesis."""
    return f"{{cite:{'t' if link[1].endswith(')') else 'p'}}}`{link[2]}`"


def cite(app: Sphinx, docname: str, source: list[str]) -> None:
    source[0] = _LINK.sub(_role, source[0])


def setup(app: Sphinx) -> dict[str, bool]:
    group = "sphinxcontrib.bibtex.style.referencing"
    register_plugin(group, "round_author_year", RoundAuthorYear)
    app.connect("source-read", cite)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
