"""Fixtures that go through the book's chapters and pages."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted((ROOT / "book").glob("*.ipynb"))
PAGES = [name.removeprefix("book/") for name in parse_toc_yaml(ROOT / "_toc.yml")]


@pytest.fixture(params=CHAPTERS, ids=lambda path: path.stem)
def chapter(request):
    """Each notebook's path in turn."""
    return request.param


@pytest.fixture(params=PAGES)
def page_name(request):
    """Each page of the table of contents in turn, such as "reference/api"."""
    return request.param


@pytest.fixture
def cells(chapter):
    """The chapter's cells, each with a set `tags`."""
    cells = nbformat.read(chapter, as_version=4).cells
    for cell in cells:
        cell["tags"] = set(cell.metadata.get("tags", []))
    return cells


@pytest.fixture
def page_names():
    return PAGES


@pytest.fixture(scope="session")
def compiled_kernels():
    """Compile beforehand, or the notice of a first compile would appear in some notebook."""
    subprocess.run([sys.executable, ROOT / "tools" / "compile_kernels.py"], check=True)


@pytest.fixture
def run_papermill(compiled_kernels, tmp_path):
    """Run the papermill command in an empty folder. The result goes to `tmp_path`/out.ipynb."""

    def run(notebook, *arguments):
        command = [sys.executable, "-m", "papermill", notebook, "out.ipynb", *arguments]
        environment = os.environ | {"TQDM_DISABLE": "1"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600
        )

    return run
