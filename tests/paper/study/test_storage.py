import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridlib.mixture import Mixture
from hybridlib.paper.study import Setting, load_study, run_study, stored_table
from hybridlib.paper.study.storage import save_study
from hybridlib.paper.study.trials import pack, unpack

# Written by the first version. Never write it again: it stands for the files that people have.
FORMAT_1 = Path(__file__).with_name("format-1.npz")


@given(K=st.integers(1, 5), d=st.integers(1, 6), student=st.booleans(), seed=st.integers(0, 99))
def test_packing_loses_nothing(K, d, student, seed):
    rng = np.random.default_rng(seed)
    roots = rng.normal(size=(K, d, d + 2))
    dof = rng.uniform(1, 30, K) if student else None
    mixture = Mixture(rng.dirichlet([1] * K), rng.normal(size=(K, d)), roots @ roots.mT, dof)
    unpacked = unpack(pack(mixture), d)
    for name in ("weights", "means", "covariances", "dof"):
        assert np.array_equal(getattr(unpacked, name), getattr(mixture, name))


def test_format_1_opens():
    study = load_study(FORMAT_1)
    assert study.setting == Setting("yeast", seed=3, max_components=3, momentum=False)
    assert [list(trial.rates) for trial in study.trials] == [["KLinf"], ["KLinf"], [], []]
    for trial in study.trials:
        X, classes, _ = study.setting.sample(trial.repetition)
        assert trial.mixture.logpdf(X).sum() == pytest.approx(trial.log_likelihood)
        assert (
            trial.counts[:, 1].tolist() == np.bincount(trial.mixture.predict(X), classes).tolist()
        )
        assert trial.minimum == pytest.approx(trial.counts.min(axis=1).sum() / len(X))


def test_saving_what_was_read_gives_the_same_arrays(tmp_path):
    save_study(load_study(FORMAT_1), tmp_path / "copy.npz")
    with np.load(FORMAT_1) as old, np.load(tmp_path / "copy.npz", allow_pickle=False) as new:
        np.testing.assert_equal(dict(new), dict(old))


def rewritten(path, change):
    with np.load(FORMAT_1) as archive:
        arrays = dict(archive)
    change(arrays)
    np.savez(path, **arrays)


def from_the_future(arrays):
    arrays["header"] = json.dumps(json.loads(str(arrays["header"])) | {"version": 2})


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda path: path.write_bytes(b""), "not a complete"),
        (lambda path: path.write_bytes(FORMAT_1.read_bytes()[:1000]), "not a complete"),
        (lambda path: np.savez(path, x=[1]), "no 'header'"),
        (lambda path: rewritten(path, from_the_future), "version 2.*upgrade"),
        (lambda path: rewritten(path, lambda a: a.update(counts=a["counts"][1:])), "in length"),
        (lambda path: rewritten(path, lambda a: a.update(rates=[{}])), "allow_pickle"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_never_overwritten(write, message, tmp_path):
    path = tmp_path / "yeast-k3.npz"
    write(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=rf"yeast-k3\.npz.*{message}"):
        run_study(Setting("yeast", seed=3, max_components=3), 3, directory=tmp_path)
    assert path.read_bytes() == before


def test_plain_and_accelerated_fits_are_not_mixed(tmp_path):
    (tmp_path / "yeast-k3.npz").write_bytes(FORMAT_1.read_bytes())
    with pytest.raises(ValueError, match=r"momentum=False \(not True\)"):
        run_study(Setting("yeast", seed=3, max_components=3, momentum=True), directory=tmp_path)


def test_a_table_holds_the_settings_that_are_stored(tmp_path):
    (tmp_path / "yeast-k3.npz").write_bytes(FORMAT_1.read_bytes())
    table = stored_table([Setting("t"), Setting("yeast", seed=3, max_components=3)], tmp_path)
    assert table["setting"].tolist() == ["yeast-k3"] * 2
    with pytest.raises(FileNotFoundError, match=r"t-small-2d.*Stored there: yeast-k3"):
        stored_table([Setting("t")], tmp_path)
