"""Add to a built site what a reader needs to run it: the wheel, and the chapters."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from standalone import BOOK, CHAPTERS, standalone_copy

from hybridlib._utils.files import atomic_path

ARCHIVES = {"hybrid-clustering": True, "hybrid-clustering-students": False}

README = """\
The chapters of the book Hybrid Clustering, with the library that they use.

With Python 3.11 or later, run these in this folder:

    python -m venv .venv
    source .venv/bin/activate
    python -m pip install -r requirements.txt
    jupyter lab index.ipynb

On Windows, the second line is .venv\\Scripts\\activate.

If you have Jupyter already, just open a chapter. Its first code cell installs the library.
"""


def build_wheel(folder: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch]
        subprocess.run(command, cwd=BOOK.parent, check=True)
        (wheel,) = Path(scratch).glob("*.whl")
        with atomic_path(folder / wheel.name) as temporary:
            shutil.copyfile(wheel, temporary)
    return folder / wheel.name


def write_archive(path: Path, wheel: Path, solutions: bool) -> None:
    files = {chapter.name: standalone_copy(chapter, solutions=solutions) for chapter in CHAPTERS}
    files[wheel.name] = wheel.read_bytes()
    files["README.txt"] = README.encode()
    files["requirements.txt"] = f"./{wheel.name}[display]\njupyterlab\npapermill\n".encode()
    with atomic_path(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, content in files.items():
            archive.writestr(f"{path.stem}/{name}", content, zipfile.ZIP_DEFLATED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the folder of the built site")
    site = parser.parse_args().site
    downloads, sources = site / "downloads", site / "_sources" / "book"
    for folder in (downloads, sources):
        folder.mkdir(parents=True, exist_ok=True)
    wheel = build_wheel(downloads)
    for name, solutions in ARCHIVES.items():
        write_archive(downloads / f"{name}.zip", wheel, solutions)
    # These are what each page's download button leads to.
    for chapter in CHAPTERS:
        with atomic_path(sources / chapter.name) as temporary:
            temporary.write_bytes(standalone_copy(chapter))


if __name__ == "__main__":
    main()
