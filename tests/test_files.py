import os
from pathlib import Path

import pytest

from hybridlib._utils.files import atomic_path

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "result.txt"
    with atomic_path(target) as path:
        path.write_text("old")
    with pytest.raises(RuntimeError), atomic_path(target) as path:
        path.write_text("half")
        raise RuntimeError
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def write(target, text):
    with atomic_path(target) as path:
        path.write_text(text)


@pytest.fixture
def target(tmp_path):
    write(tmp_path / "labels.csv", "old")
    return tmp_path / "labels.csv"


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_mode_and_is_private_meanwhile(target, mode):
    target.chmod(mode)
    with atomic_path(target) as path:
        path.write_text("new")
        assert path.stat().st_mode & 0o077 == 0
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", mode)


@posix_only
def test_a_new_file_has_the_usual_mode(target):
    target.with_name("plain").touch()
    assert target.stat().st_mode == target.with_name("plain").stat().st_mode


@posix_only
def test_writing_to_a_link_updates_its_file(target):
    link = target.with_name("link.csv")
    link.symlink_to(target)
    write(link, "new")
    assert link.is_symlink() and target.read_text() == "new"


def hold_open(monkeypatch, attempts):
    """Refuse so many replacements, as Windows does while another program has the file open."""
    replace, refusals = Path.replace, iter(range(attempts))

    def refuse(self, other):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(self, other)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr("hybridlib._utils.files._PAUSES", (0, 0, 0))


def test_a_file_held_for_a_moment_is_replaced(target, monkeypatch):
    hold_open(monkeypatch, 2)
    write(target, "new")
    assert [path.read_text() for path in target.parent.iterdir()] == ["new"]


def test_a_file_held_open_loses_neither_version(target, monkeypatch):
    hold_open(monkeypatch, 100)
    with pytest.raises(PermissionError, match="open in another program") as caught:
        write(target, "new")
    (spare,) = set(target.parent.iterdir()) - {target}
    assert (target.read_text(), spare.read_text(), spare.suffix) == ("old", "new", ".csv")
    assert spare.name in str(caught.value)
