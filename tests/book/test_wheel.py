"""The library as a user gets it: built, installed elsewhere, and run outside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

PROGRAM = """
import json, sys
import hybridlib
from hybridlib import datasets

X = datasets.load_faithful_pairs()
model = hybridlib.HybridClustering(3, preset="paper", n_components=range(1, 7), random_state=0)
facts = {
    "library": hybridlib.__file__,
    "data": str(datasets.data_path("faithful.csv")),
    "rows": [len(X), len(datasets.load_yeast()[0]), len(datasets.load_breast_cancer()[0])],
    "clusters": sorted(set(model.fit_predict(X).tolist())),
    "imported": sorted({"matplotlib", "IPython", "ipywidgets"} & set(sys.modules)),
}
print(json.dumps(facts))
"""


def python(*arguments, **options):
    result = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_in(folder):
    paths = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in paths if path.is_file()}


def test_an_installed_wheel_loads_its_data_and_clusters_it(tmp_path):
    dist, installed = tmp_path / "dist", tmp_path / "installed"
    python("-m", "build", "--no-isolation", "--outdir", dist, ROOT)
    (wheel,) = dist.glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", installed, wheel)
    assert files_in(ROOT / "hybridlib") <= files_in(installed / "hybridlib")
    assert files_in(ROOT / "data") == files_in(installed / "hybridlib" / "data")

    environment = os.environ | {"PYTHONPATH": str(installed)}
    facts = json.loads(python("-c", PROGRAM, cwd=dist, env=environment))

    assert Path(facts["library"]).is_relative_to(installed)
    assert Path(facts["data"]).is_relative_to(installed)
    assert facts["rows"] == [271, 626, 569]
    assert facts["clusters"] == [0, 1, 2]
    assert facts["imported"] == []
