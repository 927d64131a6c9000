"""The command that marks a folder of handed-in notebooks."""

import csv
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from hybridlib.course import marking
from hybridlib.course.feedback import METADATA_KEY, checks_of

CHAPTER = Path(__file__).parents[2] / "book" / "from-scratch.ipynb"
NAMES = list(checks_of(CHAPTER.stem))
IMPORTS = "from hybridlib.course import check"


def hand_in(path, *sources):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [new_code_cell(each) if isinstance(each, str) else each for each in sources]
    nbformat.write(new_notebook(cells=cells), path)


def mark(folder, *options):
    marking.main([str(folder), str(folder / "marks.csv"), *options])
    with (folder / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["notebook"]: row for row in csv.DictReader(file)}


def test_marks_each_notebook_and_goes_on_after_a_broken_one(tmp_path, compiled_kernels):
    cells = nbformat.read(CHAPTER, as_version=4).cells
    hidden = {"remove-input", "hide-input"}
    code = [
        c for c in cells if c.cell_type == "code" and not hidden & {*c.metadata.get("tags", [])}
    ]
    hand_in(tmp_path / "group 1" / "solved.ipynb", "1 / 0", *code)
    stale = new_code_cell(f'# check("{NAMES[0]}", answer)')
    result = {METADATA_KEY: {"exercise": NAMES[0], "outcome": "passed"}}
    stale.outputs = [new_output("display_data", {"text/html": ""}, metadata={"text/html": result})]
    hand_in(tmp_path / "=stale.ipynb", stale, "import os; os._exit(1)")
    (tmp_path / "damaged.ipynb").write_text("{")
    hand_in(tmp_path / ".ipynb_checkpoints" / "old.ipynb", "1")

    rows = mark(tmp_path)

    assert list(rows) == ["'=stale.ipynb", "damaged.ipynb", "group 1/solved.ipynb"]
    crashed, damaged, solved = rows.values()
    assert (crashed["status"], crashed["passed"], crashed[NAMES[0]]) == ("crashed", "0", "not run")
    assert damaged["status"] == "unreadable"
    assert solved["passed"] == solved["exercises"] == str(len(NAMES))
    assert solved["status"] == "ran with errors"
    assert solved["note"].startswith("ZeroDivisionError")


def test_an_endless_loop_is_stopped_and_what_came_before_counts(tmp_path):
    note_pid = f"import os; open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))"
    blank = f'check("{NAMES[0]}", ...)'
    hand_in(tmp_path / "loop.ipynb", IMPORTS, blank, note_pid, "import time; time.sleep(1e6)")

    row = mark(tmp_path, "--timeout", "25")["loop.ipynb"]

    assert (row["status"], row[NAMES[0]], row[NAMES[1]]) == ("out of time", "unanswered", "not run")
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_refuses_an_empty_folder_and_keeps_earlier_marks(tmp_path, capsys):
    with pytest.raises(SystemExit):
        mark(tmp_path)
    assert "not a folder with .ipynb files" in capsys.readouterr().err
    (tmp_path / "a.ipynb").write_text("")
    (tmp_path / "marks.csv").write_text("my remarks")
    with pytest.raises(SystemExit):
        mark(tmp_path)
    assert (tmp_path / "marks.csv").read_text() == "my remarks"
    assert mark(tmp_path, "--force")["a.ipynb"]["status"] == "unreadable"
