import errno
import os
import stat
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from poverka.model.message import UserError
from poverka.sessions import atomic
from poverka.sessions.atomic import discard_leftovers, file_stem, save_file, save_output, write_atomically

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no folder fsync or file modes")
windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace such a file")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "a.toml").write_bytes(b"old")
    return tmp_path / "lab" / "a.toml"


@pytest.fixture(autouse=True)
def plain_fsync(monkeypatch):
    """On macOS too, these tests watch os.fsync."""
    if sys.platform == "darwin":
        monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="linux"))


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


def hold(monkeypatch, path, *, tries):
    """As Windows does while another program has the file open."""
    replace, refusals = Path.replace, iter(range(tries))

    def rename(source, target):
        if target.name == path.name and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "held")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", rename)
    monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=lambda seconds: None))


def test_a_file_held_for_a_moment_is_saved(path, monkeypatch):
    hold(monkeypatch, path, tries=4)
    save_file(path, b"new")
    assert [item.read_bytes() for item in path.parent.iterdir()] == [b"new"]


def test_a_paper_open_in_a_viewer_gains_no_copies(path, monkeypatch):
    hold(monkeypatch, path, tries=1000)
    for _ in range(3):
        with pytest.raises(UserError, match="close any program"):
            save_output(path, b"new")
    assert [item.read_bytes() for item in path.parent.iterdir()] == [b"old"]


@posix
def test_an_output_that_fails_after_its_rename_still_keeps_the_old_file(path, monkeypatch):
    def fsync(descriptor):
        if path.read_bytes() == b"new":
            raise OSError(errno.EIO, "gone")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(UserError):
        save_output(path, b"new")
    assert path.with_name("a.old.toml").read_bytes() == b"old"


@windows
def test_a_file_that_is_really_held_is_refused_cleanly_and_saved_once_let_go(path):
    with path.open("rb") as held:
        with pytest.raises(UserError, match="close any program"):
            save_output(path, b"new")
        assert list(path.parent.iterdir()) == [path]
        threading.Timer(0.05, held.close).start()
        save_file(path, b"new")
    assert path.read_bytes() == b"new"


@windows
def test_a_read_only_file_is_refused_and_leaves_nothing(path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # Wine run by root sees no file as read-only
    path.chmod(0o444)
    with pytest.raises(UserError, match="denied"):
        save_file(path, b"new")
    assert [item.read_bytes() for item in path.parent.iterdir()] == [b"old"]


@pytest.mark.parametrize("name", ["a[1].toml", "x" * 60 + ".toml"])
def test_what_a_kill_left_is_removed_but_not_another_files(tmp_path, monkeypatch, name):
    with monkeypatch.context() as killed:
        killed.setattr(Path, "replace", lambda source, target: source.chmod(0o444))
        killed.setattr(atomic, "_sync_name", lambda path: None)
        write_atomically(tmp_path / name, b"ours")
        write_atomically(tmp_path / name.replace(".toml", "-2.toml"), b"another's")
    discard_leftovers(tmp_path / name)
    assert [item.read_bytes() for item in tmp_path.glob("*.tmp")] == [b"another's"]


@posix
@pytest.mark.parametrize(("fault", "calls"), [(None, ["full"] * 2), (errno.ENOTSUP, ["full", "plain"] * 2)])
def test_macos_is_asked_to_empty_the_drives_cache(path, monkeypatch, fault, calls):
    made = []

    def control(descriptor, command):
        made.append(command)
        if fault:
            raise OSError(fault, os.strerror(fault))

    monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace(fcntl=control, F_FULLFSYNC="full"))
    monkeypatch.setattr(os, "fsync", lambda descriptor: made.append("plain"))
    write_atomically(path, b"new")
    assert made == calls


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
