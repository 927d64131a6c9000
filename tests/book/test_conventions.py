"""What every chapter promises its readers, checked in the notebooks' source."""

import re
import statistics
from itertools import groupby
from pathlib import Path

import nbformat
import pytest

BOOK = Path(__file__).parents[2] / "book"
FOLDED = {"hide-input", "remove-input"}
TAGS = {"parameters", "exercise", "solution", *FOLDED}
DIRECTIVE_OR_ROLE = re.compile(r"^\s*(```+\{|:::)|\{[\w:-]+\}`|^\([\w-]+\)=$", re.MULTILINE)

without_the_landing_page = pytest.mark.parametrize(
    "chapter",
    sorted(set(BOOK.glob("*.ipynb")) - {BOOK / "index.ipynb"}),
    ids=lambda path: path.stem,
)


def prose(cells):
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def code_cells(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def role(cell):
    return "".join(cell.tags & {"exercise", "solution"})


def test_every_page_is_in_the_table_of_contents(page_names):
    files = [*BOOK.glob("*.ipynb"), *BOOK.glob("*.md"), *BOOK.glob("reference/*.md")]
    on_disk = [path.relative_to(BOOK).with_suffix("").as_posix() for path in files]
    assert sorted(on_disk) == sorted(page_names)


def test_is_a_valid_notebook_without_outputs(chapter, cells):
    notebook = nbformat.read(chapter, as_version=4)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(cells))


def test_reads_cleanly_in_plain_jupyter(cells):
    assert {cell.cell_type for cell in cells} == {"markdown", "code"}
    assert DIRECTIVE_OR_ROLE.search(prose(cells)) is None


def test_uses_only_known_tags(cells):
    assert set().union(*(cell.tags for cell in cells)) <= TAGS


def test_code_cells_are_short(cells):
    shown = []
    for cell in code_cells(cells):
        n_lines = len(cell.source.splitlines())
        assert n_lines <= (40 if cell.tags & FOLDED else 15), cell.source
        if not cell.tags & FOLDED:
            shown.append(n_lines)
    assert statistics.median(shown) <= 6


def test_has_one_parameters_cell_that_explains_each_line(cells):
    (cell,) = [cell for cell in cells if "parameters" in cell.tags]
    for line in cell.source.splitlines():
        assert re.fullmatch(r"\w+ = .+  # [^=]+", line), line
    assert re.search(r"^seed = 0  #", cell.source, re.MULTILINE)


@without_the_landing_page
def test_opens_with_aims_and_closes_with_summary_and_exercises(cells):
    assert cells[0].source.startswith("# ")
    assert "After this chapter you can" in prose(cells[:3])
    assert re.findall(r"^## (.+)", prose(cells), re.MULTILINE)[-2:] == ["Summary", "Exercises"]


@without_the_landing_page
def test_ends_with_two_to_four_exercises_with_executed_solutions(cells):
    start = next(i for i, cell in enumerate(cells) if "## Exercises" in cell.source)
    runs = [(name, list(run)) for name, run in groupby(cells[start:], role) if name]
    assert 2 <= len(runs) // 2 <= 4
    assert [name for name, _ in runs] == ["exercise", "solution"] * (len(runs) // 2)
    assert all(code_cells(run) for name, run in runs if name == "solution")


def test_exercises_and_solutions_hold_no_heading(cells):
    # A heading would start a new section in the middle of the box or the fold.
    boxed = [cell for cell in cells if role(cell)]
    assert re.search(r"^#+ ", prose(boxed), re.MULTILINE) is None
