"""A small table, saved untidily on purpose, for the report to run on when it is given none."""

import atexit
import shutil
import tempfile
from pathlib import Path

LABEL = "cultivar"


def saved() -> Path:
    """Save scikit-learn's wine data as a continental spreadsheet might, with three faults.

    The file is in a temporary folder, which goes when Python exits.
    """
    from sklearn.datasets import load_wine

    wine = load_wine(as_frame=True)
    cells = wine.data.map(lambda value: f"{value:g}".replace(".", ","))
    cells.columns = [name.replace("_", " ") for name in cells.columns]
    cells.loc[11, "magnesium"] = "n/a"
    cells.loc[70, "hue"] = ""
    cells.loc[140, "ash"] += " (redo)"
    cells.insert(0, "sample", range(1, len(cells) + 1))
    cells[LABEL] = ["ABC"[number] for number in wine.target]
    folder = tempfile.mkdtemp(prefix="hybridlib-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder) / "wine.csv"
    text = "Chemical analysis of Italian wines\n\n" + cells.to_csv(sep=";", index=False)
    path.write_text(text, encoding="utf-8-sig", newline="")
    return path
