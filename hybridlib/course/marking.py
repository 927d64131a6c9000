"""Run a folder of handed-in notebooks, and write which exercises each passes to a CSV file.

This runs the students' code with your rights. Use an account or a machine that holds nothing
of value.
"""

import argparse
import csv
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil

from hybridlib._utils.files import atomic_path
from hybridlib._utils.progress import progress
from hybridlib._utils.spreadsheets import guard_formula
from hybridlib.course.feedback import METADATA_KEY, chapters, checks_of

_COLUMNS = ["notebook", "passed", "exercises", "status", "note"]
_CHECKED_CHAPTER = re.compile(r"""\bcheck\(\s*["']([\w-]+)\.""")

_Row = dict[str, str | int]


def main(argv: Sequence[str] | None = None) -> None:
    """Mark the folder that the arguments name."""
    parser = argparse.ArgumentParser("python -m hybridlib.course.marking", description=__doc__)
    parser.add_argument("folder", type=Path, help="searched for notebooks, with its subfolders")
    parser.add_argument("output", type=Path, help="the CSV file to write")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for each (300)")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    options = parser.parse_args(argv)
    paths = _notebooks(options.folder)
    if not paths:
        parser.error(f"{options.folder} is not a folder with .ipynb files in it")
    if not 0 < options.timeout < float("inf"):
        parser.error("--timeout must be a number of seconds above 0")
    if options.output.suffix.lower() != ".csv" or not options.output.parent.is_dir():
        parser.error(f"{options.output} must name a .csv file in a folder that exists")
    if options.output.exists() and not options.force:
        parser.error(f"{options.output} exists. Choose another name, or replace it with --force")
    rows: list[_Row] = []
    for path in progress(paths, "Marking"):
        name = path.relative_to(options.folder).as_posix()
        rows.append({"notebook": name, **_mark(path, options.timeout)})
        _write(rows, options.output)  # Each time, so that an interruption loses nothing.
    print(f"Marked {len(rows)} notebooks into {options.output}")


def _notebooks(folder: Path) -> list[Path]:
    """Find the notebooks, but not Jupyter's checkpoints or the litter of macOS archives."""
    found = (path.relative_to(folder) for path in folder.rglob("*.ipynb"))
    return sorted(folder / path for path in found if all(p[0] != "." for p in path.parts))


def _mark(path: Path, timeout: float) -> _Row:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, "notebook.ipynb")
        try:
            cells = _prepare(path, copy)
        except Exception as error:  # A damaged file can fail in any way.
            return {"status": "unreadable", "note": _first_line(f"{type(error).__name__}: {error}")}
        named = set(_CHECKED_CHAPTER.findall("\n".join(cell.source for cell in cells)))
        outcomes = {name: "not run" for c in chapters() if c in named for name in checks_of(c)}
        in_time = _run(copy, timeout)
        # papermill saves as it goes, and a time limit can catch it in the middle of that.
        with suppress(ValueError):
            cells = [c for c in nbformat.read(copy, as_version=4).cells if c.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    for output in outputs:
        result = output.get("metadata", {}).get("text/html", {}).get(METADATA_KEY, {})
        if result.get("exercise") in outcomes:
            outcomes[result["exercise"]] = result["outcome"]
    errors = [f"{out.ename}: {out.evalue}" for out in outputs if out.output_type == "error"]
    return {
        "passed": list(outcomes.values()).count("passed"),
        "exercises": len(outcomes),
        "status": _status(cells, in_time, bool(errors)),
        "note": _first_line(errors[0]) if errors else "",
        **outcomes,
    }


def _prepare(path: Path, copy: Path) -> list[nbformat.NotebookNode]:
    """Copy the code alone: saved outputs prove nothing, and the tag lets it go on after errors."""
    code = [c.source for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code"]
    code.append("pass")  # Never reached if the kernel dies.
    cells = [nbformat.v4.new_code_cell(s, metadata={"tags": ["raises-exception"]}) for s in code]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), copy)
    return cells


def _status(cells: list[nbformat.NotebookNode], in_time: bool, has_errors: bool) -> str:
    if not in_time:
        return "out of time"
    if cells[-1].execution_count is None:
        return "crashed"
    return "ran with errors" if has_errors else "ran"


def _run(notebook: Path, timeout: float) -> bool:
    """Execute a notebook in place, and return whether it ended in time."""
    command = [sys.executable, "-m", "papermill", notebook.name, notebook.name]
    process = psutil.Popen(
        [*command, "--kernel", "python3", "--language", "python"],
        cwd=notebook.parent,
        env=os.environ | {"TQDM_DISABLE": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        process.wait(timeout)
        return True
    except psutil.TimeoutExpired:
        return False
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            for each in family:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            psutil.wait_procs(family, timeout=5)


def _first_line(text: str) -> str:
    return text.partition("\n")[0][:200]


def _write(rows: list[_Row], path: Path) -> None:
    columns = list(dict.fromkeys([*_COLUMNS, *(name for row in rows for name in row)]))
    with (
        atomic_path(path) as temporary,
        temporary.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows({k: guard_formula(str(v)) for k, v in row.items()} for row in rows)


if __name__ == "__main__":
    main()
