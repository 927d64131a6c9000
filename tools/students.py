"""Write copies of the chapters without their solutions, for students to work in."""

import argparse
from pathlib import Path

from standalone import BOOK, CHAPTERS, standalone_copy

from hybridlib._utils.files import atomic_path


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

    copies = {folder / path.name: standalone_copy(path, solutions=False) for path in CHAPTERS}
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
