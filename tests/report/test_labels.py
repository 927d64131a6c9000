import csv
import os

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from hybridlib import HybridClustering
from hybridlib.report import select, write_labels
from hybridlib.tables import load_table

NAMES = ["=1+1", "+44", "-x", "@SUM(A1)", "a;=2", "007", "Tromsø"]


@pytest.fixture(scope="module")
def clustered(tmp_path_factory):
    x = np.random.default_rng(0).normal(size=70) + np.repeat([-20, 0], [40, 30])
    x[5] = np.nan
    source = tmp_path_factory.mktemp("input") / "my.csv"
    frame = pd.DataFrame({"=name": NAMES * 10, "x": x, "cluster": "old"})
    source.write_text("Title\n" + frame.to_csv(index=False), encoding="utf-8")
    chosen = select(load_table(source))
    return HybridClustering(2, random_state=0).fit(chosen.X), chosen, source


def test_there_is_one_row_for_each_input_row(clustered, tmp_path):
    model, chosen, source = clustered
    write_labels(model, chosen, tmp_path / "out.csv", source=source)
    saved = pd.read_csv(tmp_path / "out.csv")
    assert saved["line"].tolist() == list(range(3, 73))
    assert saved["cluster"].fillna(-1).tolist() == [0] * 5 + [-1] + [0] * 34 + [1] * 30
    assert saved["probability"].drop(5).min() > 0.99
    assert saved["left out because"].dropna().to_dict() == {5: "no number in x"}
    assert set(saved["cluster (input)"]) == {"old"}


def test_formulas_are_defused_in_csv_and_negative_numbers_are_not(clustered, tmp_path):
    model, chosen, source = clustered
    write_labels(model, chosen, tmp_path / "out.csv", source=source)
    text = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    rows = list(csv.reader(text.splitlines()))
    expected = ["'=name", "'=1+1", "'+44", "'-x", "'@SUM(A1)", "a;=2", "007", "Tromsø"]
    assert [row[4] for row in rows[:8]] == expected
    assert float(rows[1][5]) == chosen.X["x"].iloc[0] < 0
    assert '"a;=2"' in text


def test_text_is_stored_as_text_in_xlsx(clustered, tmp_path):
    model, chosen, source = clustered
    write_labels(model, chosen, tmp_path / "out.xlsx", source=source)
    cells = load_workbook(tmp_path / "out.xlsx").active["E"][:8]
    assert [cell.value for cell in cells] == ["=name", *NAMES]
    assert {cell.data_type for cell in cells} == {"s"}


@pytest.mark.parametrize("link", [os.symlink, os.link, None])
def test_the_input_is_never_replaced(clustered, tmp_path, link):
    model, chosen, source = clustered
    before, output = source.read_bytes(), tmp_path / "other.csv" if link else source
    if link:
        link(source, output)
    with pytest.raises(ValueError, match="is the input file"):
        write_labels(model, chosen, output, source=source)
    assert source.read_bytes() == before


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_only_a_labels_file_is_replaced(clustered, tmp_path, name):
    model, chosen, source = clustered
    for _ in range(2):
        write_labels(model, chosen, tmp_path / name, source=source)
    (tmp_path / name).write_text("a year's,work\n")
    with pytest.raises(ValueError, match="not a labels file"):
        write_labels(model, chosen, tmp_path / name, source=source)
    assert (tmp_path / name).read_text() == "a year's,work\n"


def test_a_failed_write_leaves_the_old_labels(clustered, tmp_path, monkeypatch):
    model, chosen, source = clustered
    write_labels(model, chosen, tmp_path / "out.csv", source=source)
    before = (tmp_path / "out.csv").read_bytes()

    def fill_the_disk(frame, path, **options):
        path.write_text("half")
        raise OSError("No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        write_labels(model, chosen, tmp_path / "out.csv", source=source)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
