"""Nothing is lost, and nothing is overwritten."""

import errno
import os
import shutil
import tempfile
import threading
from pathlib import Path

import pytest

from poverka.lab.session_files import load
from poverka.sessions import atomic, saver
from poverka.sessions.lock import Lock
from support.app import DOWN, ENTER, ctrl
from support.drafts import on_disk, saved


def test_saved_is_said_only_after_the_write_has_ended(app, path, monkeypatch):
    writing, go_on, write = threading.Event(), threading.Event(), saver.write_atomically
    monkeypatch.setattr(
        saver, "write_atomically", lambda *both: (writing.set(), go_on.wait(60), write(*both))
    )
    app.enter("1.49696")
    assert writing.wait(60) and "· saving" in app.screen
    app.enter("1.49697", "1.49698")  # typing does not wait for the disk
    go_on.set()
    app.until("· saved")
    assert on_disk(path) == ["1.49696", "1.49697", "1.49698"]


@pytest.fixture
def full_disk(path, monkeypatch):
    full, write = [True], saver.write_atomically

    def refuse(target, content):
        if full and target == path:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write(target, content)

    monkeypatch.setattr(saver, "write_atomically", refuse)
    return full


def test_a_full_disk_is_said_at_once_and_the_values_can_go_elsewhere(app, path, full_disk, tmp_path):
    app.enter("1.49696").until("The disk is full")
    assert "NOT SAVED" in app.screen and on_disk(path) == []
    app.enter("1.49697").press(ctrl("s")).enter(tmp_path / "stick" / "copy").enter("1.49698").until("· saved")
    assert on_disk(tmp_path / "stick" / "copy.toml") == ["1.49696", "1.49697", "1.49698"]


def test_saving_resumes_by_itself_once_there_is_room(app, path, full_disk):
    app.enter("1.49696").until("NOT SAVED")
    full_disk.clear()
    app.until("· saved")
    assert on_disk(path) == ["1.49696"]


def test_leaving_with_unsaved_values_makes_a_rescue_copy(app, home, full_disk):
    app.enter("1.49696").press(ctrl("q"))
    assert on_disk(home.sessions / "draft.rescued.toml") == ["1.49696"]
    assert "draft.rescued.toml" in str(app.shell.parting[0])


@pytest.mark.skipif(os.name == "nt", reason="an open lock file cannot be removed on Windows")
def test_a_pulled_stick_is_said_even_before_the_next_value(app, path):
    shutil.rmtree(path.parent)
    app.until("NOT SAVED").enter("1.49696")
    assert app.readings("toluene") == ["1.49696"] and "plugged in" in app.text


def test_an_outside_edit_is_noticed_and_not_overwritten(app, path, home):
    edited = path.read_text(encoding="utf-8").replace("Example Works", "Another Owner")
    path.write_text(edited, encoding="utf-8")
    app.enter("1.49696").until("changed from outside")
    assert path.read_text(encoding="utf-8") == edited
    app.command("load the file")
    assert app.session.get("instrument", "owner") == "Another Owner"
    assert on_disk(home.sessions / "draft.rescued.toml") == ["1.49696"] and "rescued" in app.text


def test_a_second_copy_cannot_open_it_but_its_user_can_take_over(app, start, path):
    app.enter("1.49696")
    second = start(path)
    assert "open in another copy" in second.text
    second.press(ENTER).enter("1.49697").until("· saved")
    app.until(lambda: app.shell.finished)
    assert on_disk(path) == ["1.49696", "1.49697"]


def test_another_users_copy_cannot_be_taken_over(app, start, path, monkeypatch):
    monkeypatch.setattr("getpass.getuser", lambda: "someone-else")
    second = start().press(ctrl("o")).enter(path)
    assert "Ask them to close it" in second.text


@pytest.mark.skipif(os.name == "nt", reason="an open lock file cannot be removed on Windows")
def test_a_frozen_holder_loses_the_file_for_good(path, monkeypatch):
    monkeypatch.setattr("poverka.sessions.lock._LEAVING_SECONDS", 0)
    frozen, fresh = Lock(path), Lock(path)
    frozen.acquire()
    fresh.take_over()
    assert frozen.lost() and not fresh.lost()
    frozen.release()
    assert not fresh.lost() and len(list(path.parent.glob(".*.lock"))) == 1
    fresh.release()


def test_a_session_leaves_no_files_beside_it_and_keeps_its_comment(app, path):
    app.enter("1.49696").close()
    assert list(path.parent.iterdir()) == [path]
    assert load(path).comment.startswith("# Synthetic readings")


def test_a_session_started_by_mistake_leaves_nothing(start, home):
    start().enter("142", "").press(ctrl("w")).settle().close()
    assert not list(home.root.rglob("*.toml"))


@pytest.fixture
def rescued_far_away(app, home, full_disk, tmp_path, monkeypatch):
    """One reading is in a copy in the temporary folder, as neither the file nor the home could take it."""
    monkeypatch.setattr(Path, "home", lambda: path_of_a_file)
    monkeypatch.setattr(tempfile, "gettempdir", lambda: str(tmp_path / "tmp"))
    home.root.mkdir(exist_ok=True)
    (path_of_a_file := home.sessions).touch()
    app.enter("1.49696").close()
    path_of_a_file.unlink()
    full_disk.clear()
    (copy,) = (tmp_path / "tmp").iterdir()
    return copy


def test_rescued_values_are_offered_until_they_are_taken(rescued_far_away, start, path):
    later = start(path)
    assert "readings: 11" in later.text and "readings: 10" in later.text
    later.press(ENTER).enter("1.49699").close()
    start(path).press(DOWN, ENTER).close()
    assert on_disk(path) == ["1.49696"]
    assert on_disk(rescued_far_away.with_suffix(".old")) == ["1.49699"]
    assert "Rescued values" not in start(path).text


def test_rescued_values_that_are_declined_are_kept_but_not_offered_again(rescued_far_away, start, path):
    start(path).press(DOWN, DOWN, ENTER).close()
    assert on_disk(path) == [] and on_disk(rescued_far_away.with_suffix(".old")) == ["1.49696"]
    assert "Rescued values" not in start(path).text


def test_another_session_of_that_name_is_not_offered_them(rescued_far_away, start, path, tmp_path):
    other = saved(load(path).put(("instrument", "serial"), "2"), tmp_path / "other")
    assert "Rescued values" not in start(other).text


def test_the_next_start_fetches_a_rescue_copy_home(rescued_far_away, start, home):
    app = start()
    app.shell.lab.refresh_archive()
    assert "074606" in app.settle().text
    assert on_disk(home.sessions / "draft.rescued.toml") == ["1.49696"] and not rescued_far_away.exists()


@pytest.mark.skipif(os.name == "nt", reason="a path so long needs a setting there")
@pytest.mark.parametrize("stem", ["a", "x" * 41, "я" * 125])
def test_what_a_kill_left_is_cleaned_whatever_the_name(start, home, path, monkeypatch, stem):
    path = path.rename(path.with_name(f"{stem}.toml"))
    home.papers.mkdir(parents=True)
    with monkeypatch.context() as killed:
        killed.setattr(Path, "replace", lambda source, target: None)
        killed.setattr(atomic, "_sync_name", lambda path: None)
        for target in (path, home.settings, home.papers / f"{stem}.pdf"):
            atomic.write_atomically(target, b"old")
        (home.root / ".notes.tmp").write_bytes(b"the user's")
        for leftover in home.root.rglob("*.tmp"):
            os.utime(leftover, (0, 0))
        atomic.write_atomically(home.import_columns, b"being written")
    app = start(path).enter("1.49696").until("· saved")
    app.shell.lab.refresh_archive()
    app.settle().close()
    assert list(path.parent.iterdir()) == [path]
    assert {item.read_bytes() for item in home.root.rglob("*.tmp")} == {b"the user's", b"being written"}
