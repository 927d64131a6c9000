import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from hybridlib.datasets import (
    data_path,
    load_breast_cancer,
    load_faithful,
    load_faithful_pairs,
    load_yeast,
)


def test_each_pair_is_two_successive_eruptions():
    minutes = load_faithful()["eruptions"].tolist()
    pairs = load_faithful_pairs()
    assert pairs.shape == (271, 2)
    assert pairs["previous"].tolist() == minutes[:-1]
    assert pairs["current"].tolist() == minutes[1:]


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="R is not installed")
def test_faithful_is_the_data_set_of_r():
    command = ["Rscript", "-e", "write.csv(faithful, row.names = FALSE)"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    pd.testing.assert_frame_equal(load_faithful(), pd.read_csv(io.StringIO(text)))


def test_yeast_is_three_columns_of_two_classes_of_the_uci_file():
    fields = [line.split() for line in data_path("yeast.data").read_text().splitlines()]
    kept = [row for row in fields if row[-1] in ("CYT", "ME3")]
    X, classes = load_yeast()
    assert len(fields) == 1484
    assert classes.value_counts().to_dict() == {"CYT": 463, "ME3": 163}
    assert classes.tolist() == [row[-1] for row in kept]
    assert list(X.columns) == ["mcg", "alm", "vac"]
    np.testing.assert_allclose(X, [[float(row[j]) for j in (1, 3, 7)] for row in kept])


def test_breast_cancer_names_its_classes_the_right_way_round():
    X, classes = load_breast_cancer()
    assert X.shape == (569, 30)
    assert classes.value_counts().to_dict() == {"benign": 357, "malignant": 212}
    assert X["worst area"].groupby(classes).mean().idxmax() == "malignant"


def test_data_are_found_from_any_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_faithful().shape == (272, 2)
