import errno
import os
import stat
import sys
from pathlib import Path

import pytest

from poverka.model.message import UserError
from poverka.sessions.atomic import file_stem, save_file, save_output, write_atomically

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no folder fsync or file modes")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "a.toml").write_bytes(b"old")
    return tmp_path / "lab" / "a.toml"


@posix
def test_write_then_fsync_then_rename_then_folder_fsync(path, monkeypatch):
    events, replace = [], Path.replace

    def fsync(descriptor):
        status = os.fstat(descriptor)
        synced = "folder" if os.path.samestat(status, path.parent.stat()) else f"{status.st_size} bytes"
        events.append((f"fsync {synced}", path.read_bytes()))

    def rename(source, target):
        events.append(("rename", path.read_bytes()))
        assert source.parent.samefile(path.parent)
        return replace(source, target)

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(Path, "replace", rename)
    write_atomically(path, b"newer")
    assert events == [("fsync 5 bytes", b"old"), ("rename", b"old"), ("fsync folder", b"newer")]


def fail_fsync(monkeypatch, number, *, of_folder):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode) == of_folder:
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", fsync)


def test_a_full_disk_leaves_the_old_file_and_nothing_else(path, monkeypatch):
    fail_fsync(monkeypatch, errno.ENOSPC, of_folder=False)
    with pytest.raises(UserError, match=r"a\.toml.*disk is full"):
        save_file(path, b"new")
    assert [item.read_bytes() for item in path.parent.iterdir()] == [b"old"]


@posix
def test_a_share_that_cannot_sync_folders_still_saves_but_a_dead_drive_is_told(path, monkeypatch):
    fail_fsync(monkeypatch, errno.EINVAL, of_folder=True)
    save_file(path, b"new")
    assert path.read_bytes() == b"new"
    fail_fsync(monkeypatch, errno.EIO, of_folder=True)
    with pytest.raises(UserError, match="does not answer"):
        save_file(path, b"newer")


@posix
def test_a_link_and_a_files_mode_survive(path):
    path.chmod(0o600)
    link = path.with_name("link.toml")
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (True, b"new", 0o600)


def test_an_output_keeps_the_file_whose_name_it_takes(path):
    assert save_output(path, b"new").read_bytes() == b"old"
    assert save_output(path, b"new") is None


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("../../a", "a"),
        ("[b]\x1b[2J", "b-2J"),
        ("2026/014: №5", "2026-014-5"),
        ("NUL", "NUL_"),
        ("..", "file"),
        ("水я", "水я"),
    ],
)
def test_users_text_is_harmless_in_a_file_name(text, stem):
    assert file_stem(text) == stem
