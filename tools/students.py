"""Write copies of the chapters without their solutions, for students to work in."""

import argparse
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from hybridlib._utils.files import atomic_path

BOOK = Path(__file__).resolve().parents[1] / "book"

# The pages that are not notebooks are not copied, so a link to one would lead nowhere.
LINK_TO_PAGE = re.compile(r"\[([^\[\]]+)\]\([\w/-]+\.md(?:#[\w-]+)?\)")


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def student_cells(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Replace each solution by a cell to answer in, and fold the code that the book folds."""
    for is_solution, run in groupby(cells, lambda cell: "solution" in tags(cell)):
        if is_solution:
            yield nbformat.v4.new_code_cell("# Your answer", id=next(run).id)
            continue
        for cell in run:
            cell.source = LINK_TO_PAGE.sub(r"\1", cell.source)
            if tags(cell) & {"hide-input", "remove-input"}:
                cell.metadata["jupyter"] = {"source_hidden": True}
            yield cell


def student_copy(chapter: Path) -> bytes:
    notebook = nbformat.read(chapter, as_version=4)
    notebook.cells = list(student_cells(notebook.cells))
    return f"{nbformat.writes(notebook)}\n".encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the notebooks")
    parser.add_argument("--force", action="store_true", help="replace notebooks that differ")
    arguments = parser.parse_args()
    folder = arguments.folder
    if folder.resolve() == BOOK:
        parser.error("that is the book's own folder, whose solutions would be lost")
    if folder.is_file():
        parser.error(f"{folder} is a file, not a folder")

    copies = {folder / path.name: student_copy(path) for path in sorted(BOOK.glob("*.ipynb"))}
    changed = [path.name for path in copies if path.exists() and path.read_bytes() != copies[path]]
    if changed and not arguments.force:
        parser.error(
            f"nothing was written, because these may hold someone's work: {', '.join(changed)}. "
            "Choose another folder, or replace them with --force (make students ARGS=--force)."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in copies.items():
        with atomic_path(path) as temporary:
            temporary.write_bytes(content)
    print(f"Wrote {len(copies)} notebooks to {folder}")


if __name__ == "__main__":
    main()
