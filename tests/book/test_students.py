"""The notebooks that `make students` writes."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]


def write_copies(*arguments):
    command = [sys.executable, ROOT / "tools" / "students.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class") / "week 1"
    result = write_copies(folder)
    assert result.returncode == 0, result.stderr
    return folder


def test_only_the_solutions_are_gone(chapter, cells, folder):
    copy = nbformat.read(folder / chapter.name, as_version=4)
    nbformat.validate(copy)
    kept = [cell.id for cell in copy.cells if cell.id != "install"]
    assert kept == [cell.id for cell in cells if "solution" not in cell.tags]


def test_links_lead_to_files_in_the_folder(chapter, folder):
    cells = nbformat.read(folder / chapter.name, as_version=4).cells
    text = "\n".join(cell.source for cell in cells)
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))[)#]", text)
    assert [target for target in targets if not (folder / target).exists()] == []


def test_no_cell_needs_a_name_that_only_a_solution_defines(folder):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    result = subprocess.run([*command, folder], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_a_students_work_is_replaced_only_on_request(tmp_path):
    work = tmp_path / "old-faithful.ipynb"
    work.write_text("my answers")
    refused = write_copies(tmp_path)
    assert refused.returncode != 0
    assert "old-faithful.ipynb" in refused.stderr
    assert list(tmp_path.iterdir()) == [work]
    assert work.read_text() == "my answers"

    assert write_copies(tmp_path, "--force").returncode == 0
    assert nbformat.read(work, as_version=4).cells[0].source.startswith("# ")


def test_the_book_itself_is_never_a_target():
    result = write_copies(ROOT / "book" / ".." / "book")
    assert result.returncode != 0
    assert "the book's own folder" in result.stderr
