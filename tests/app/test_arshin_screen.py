from poverka.lab.register.register import load_register
from poverka.lab.session_files import load
from poverka.lab.settings import load_settings
from poverka.sessions.seal import seal_is_broken
from support.app import DOWN, ENTER, ESC
from support.arshin import answer_file, bare, draft, ready, states, stored, texts


def test_a_day_goes_from_one_table_to_record_numbers_and_rosaccreditation(start, home, tmp_path):
    paths = stored(home, bare(1), bare(2), draft(3, series=None))
    app = start().enter("arshin").settle()
    assert "Sessions to be sent: 2. Ready: 0." in app.text
    app.press(ENTER)
    assert "Type: RX-100" in app.text and "sessions: 2" in app.text and "_" not in app.text
    app.enter("АБВ", "00000-14", "n", "y")
    for name in ("water", "isooctane", "toluene"):
        app.enter("reference material", f"ГСО {name}", "2025")
    app.enter("measuring instrument", "11111-11", "77").press(ENTER).settle()
    (file,) = home.papers.glob("arshin*.xml")
    assert texts(file, "singleMI/{*}manufactureNum") == ["S1", "S2"] and file.name in app.text.replace(
        " ", ""
    )
    assert load_settings(home)["sign_cipher"] == "АБВ" and load_register(home)["water"]["year"] == 2025

    app.press(ESC, ENTER).enter(answer_file(tmp_path / "answer.xml", 11, None))
    assert "1. N-1 · RX-100 № S1 → R/11" in app.text and "Тип СИ [b]не найден" in app.text
    assert states(home) == {"N-1": "sent", "N-2": "sent", "N-3": None}
    app.press(ENTER, DOWN, ENTER).settle()
    assert states(home) == {"N-1": "accepted", "N-2": "rejected", "N-3": None}
    assert load(paths[0]).registry.record_number == "R/11"

    app.enter("rosaccr", "Иванова", "Анна", "112-233-445 95", "", "").settle()
    (file,) = home.papers.glob("accreditation*.xml")
    assert texts(file, "NumberVerification") == ["11"]


def test_an_open_session_is_sent_by_the_same_batch(start, home):
    (path,) = stored(home, ready(1).put(("registry", "sign_cipher"), None))
    app = start(path).command("arshin").settle().press(ENTER).enter("ABC")
    assert "Cyrillic capitals" in app.text
    app.press("\x7f" * 3).enter("АБВ", "").settle().press(ESC, ESC)
    assert app.shell.top is app.work and app.work.draft.saver.flush()
    assert [event.action for event in load(path).events] == ["sent"] and not seal_is_broken(load(path))


def test_a_draft_is_to_be_issued_first(start, home):
    assert "not issued yet" in start(*stored(home, draft(1))).command("arshin").text


def test_no_run_of_enters_takes_a_file_back(start, home):
    stored(home, ready(1))
    app = start().enter("arshin").settle().press(ENTER).settle().press(ESC)
    app.enter("arshin_", "take", "").settle()
    assert states(home) == {"N-1": "sent"}
    app.enter("arshin_", "take").press(DOWN, ENTER).settle()
    assert states(home) == {"N-1": "unsent"} and "do not upload it" in app.text
