"""Every chapter runs with other parameters and from another folder, and refuses bad ones."""

import re
from pathlib import Path

import matplotlib as mpl
import nbformat
import papermill
import pytest
import yaml

HERE = Path(__file__).parent
FIRST_CHAPTER = HERE.parents[1] / "book" / "old-faithful.ipynb"

# No parameter accepts -1.5, except that any number can stand for a missing value.
NONSENSE = {"missing": True}


def outputs(path):
    cells = nbformat.read(path, as_version=4).cells
    return [output for cell in cells for output in cell.get("outputs", [])]


def run_cells(cells, namespace):
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)


def test_reruns_with_other_parameters(chapter, cells, run_papermill, tmp_path):
    settings = HERE / "reruns" / f"{chapter.stem}.yaml"
    defaults = {}
    run_cells([cell for cell in cells if "parameters" in cell.tags], defaults)
    chosen = yaml.safe_load(settings.read_text(encoding="utf-8"))
    assert any(value != defaults[name] for name, value in chosen.items())
    assert set(chosen) <= set(papermill.inspect_notebook(str(chapter)))

    result = run_papermill(chapter, "-f", settings)

    assert result.returncode == 0, result.stderr[-4000:]
    shown = outputs(tmp_path / "out.ipynb")
    assert [output.text for output in shown if output.get("name") == "stderr"] == []
    uncaptioned = [output for output in shown if "image/png" in output.get("data", {})]
    assert len(uncaptioned) == 0, "every figure should go through show()"
    if chapter.stem != "your-data":
        assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]


def test_each_parameter_is_checked_by_the_next_code_cell(chapter, cells, tmp_path, monkeypatch):
    # In this process, because starting a kernel for each of the book's parameters takes minutes.
    monkeypatch.chdir(tmp_path)
    code = [cell for cell in cells if cell.cell_type == "code"]
    check = next(i for i, cell in enumerate(code) if "parameters" in cell.tags) + 1
    for name in papermill.inspect_notebook(str(chapter)):
        namespace = {}
        with mpl.rc_context():
            run_cells(code[:check], namespace)
            namespace[name] = NONSENSE.get(name, -1.5)
            with pytest.raises(ValueError, match=re.escape(name)):
                exec(code[check].source, namespace)


def test_a_bad_value_stops_papermill_at_once_and_lists_the_valid_ones(run_papermill, tmp_path):
    result = run_papermill(FIRST_CHAPTER, "-p", "measure", "KLinfo")
    assert result.returncode != 0
    (error,) = outputs(tmp_path / "out.ipynb")
    assert error.ename == "ValueError"
    for text in ("KLinfo", "'SE'", "'Bhat'", "'KLinf'"):
        assert text in error.evalue
        assert text in result.stderr
