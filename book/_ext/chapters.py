"""A Sphinx extension that gives cell tags a meaning, so that notebooks need no directives.

Cells tagged ``exercise`` are set in a box and cells tagged ``solution`` are folded away. The
``chapter-parameters`` directive lists what is in each notebook's ``parameters`` cell. The
extension also spreads the chapters' execution over two cores.
"""

import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import nbformat
import papermill
from docutils import nodes
from myst_nb.sphinx_ import NbMetadataCollector
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective

_WRAPPERS = {
    "exercise": ('<div class="exercise">', "</div>"),
    "solution": ('<details class="solution"><summary>Solution</summary>', "</details>"),
}


def _role(cell: nbformat.NotebookNode) -> str | None:
    return next((tag for tag in cell.metadata.get("tags", []) if tag in _WRAPPERS), None)


def _wrapped(cells: list[nbformat.NotebookNode]) -> Iterator[nbformat.NotebookNode]:
    for role, run in groupby(cells, _role):
        if role is None:
            yield from run
        else:
            opening, closing = map(nbformat.v4.new_markdown_cell, _WRAPPERS[role])
            yield from (opening, *run, closing)


def wrap_exercises(app: Sphinx, docname: str, source: list[str]) -> None:
    """Put HTML around the tagged cells. The notebook offered for download stays as it is."""
    if Path(app.env.doc2path(docname)).suffix == ".ipynb":
        notebook = nbformat.reads(source[0], as_version=4)
        notebook.cells = list(_wrapped(notebook.cells))
        source[0] = nbformat.writes(notebook)


def drop_widget_state(app: Sphinx, doctree: nodes.document) -> None:
    """Leave out the state saved for a widget manager: each widget's HTML copy holds its own."""
    page_data = NbMetadataCollector.get_doc_data(app.env)[app.env.docname]
    page_data.get("js_files", {}).pop("ipywidgets_state", None)


class ChapterParameters(SphinxDirective):
    """A section for each notebook in the table of contents, with a table of its parameters."""

    def run(self) -> list[nodes.Node]:
        lines = []
        for docname in self.config.external_site_map:
            path = Path(self.env.srcdir, f"{docname}.ipynb")
            if path.exists() and (parameters := papermill.inspect_notebook(str(path))):
                self.env.note_dependency(str(path))
                lines += [f"## {path.name}", f"Chapter: {{doc}}`/{docname}`", ""]
                lines += ["| Parameter | Default | Meaning and valid values |", "|---|---|---|"]
                lines += [*map(_table_row, parameters.values()), ""]
        return self.parse_text_to_nodes("\n".join(lines), allow_section_headings=True)


def _table_row(parameter: dict[str, str]) -> str:
    cells = (f"`{parameter['name']}`", f"`{parameter['default']}`", parameter["help"])
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def use_two_cores(app: Sphinx, config: Config) -> None:
    """Execute two chapters at a time. Sphinx can, but Jupyter Book has no option for it."""
    warnings_fail = app.warningiserror or app.keep_going  # Sphinx sets one or the other for -W.
    if sys.platform == "linux" and warnings_fail:
        app.parallel = 2
        # These two do nothing while pages are read, but do not say so.
        for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):
            app.extensions[name].parallel_read_safe = True
        # A worker's exception would lose the cell's traceback. A warning keeps it.
        config.nb_execution_raise_on_error = False


def deal_out_notebooks(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Each worker takes a run of successive pages, so put half the notebooks in each half."""
    docnames.sort(key=lambda name: Path(env.doc2path(name)).suffix != ".ipynb")
    docnames[:] = docnames[::2] + docnames[1::2]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", use_two_cores)
    app.connect("env-before-read-docs", deal_out_notebooks)
    app.connect("source-read", wrap_exercises)
    app.connect("doctree-read", drop_widget_state)
    app.add_directive("chapter-parameters", ChapterParameters)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
