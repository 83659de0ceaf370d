import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import product
from pathlib import Path

import pytest

from poverka.lab.arshin import uploads
from poverka.lab.arshin.batch import Batch, reminders, write_batch
from poverka.lab.arshin.questions import unanswered
from poverka.lab.arshin.uploads import load_uploads, take_back, write_again
from poverka.lab.audit import stated_result
from poverka.lab.drafts.new_sessions import correction
from poverka.lab.issuing.review import annulled, change_file
from poverka.lab.register.register import load_register, remember_standards, save_register
from poverka.lab.session_files import load
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.model.schema import REGISTRY_KINDS
from poverka.papers.exchange import arshin
from poverka.papers.exchange.arshin_facts import needs
from poverka.sessions.lock import Lock
from poverka.sessions.seal import seal_is_broken
from support.arshin import ANSWERS, answer_file, bare, draft, fresh, ready, states, stored, texts
from support.cases import case
from support.drafts import of_today
from support.records import WHEN, changed, issued, poverka

OF_1_0 = Path(__file__).parents[1] / "records" / "stored-by-1.0" / "sessions" / "issued.toml"
SERIALS = "singleMI/{*}manufactureNum"


def write(home):
    return write_batch(fresh(home), None, home.papers)


def lacking(home):
    return unanswered(Batch(fresh(home)).questions)


def answer_all(home, **answers):
    """Go twice down one table: the second of two lots calls for the first one's number too."""
    for question in lacking(home) * 2:
        if question.fault:
            question.answer((ANSWERS | answers)[question.field.key])


def annul(home, path):
    change_file(path, fresh(home), partial(annulled, who="Head", why="Recalled", when=WHEN.now()))


def test_an_answer_is_asked_once_for_all_and_never_again(home):
    stored(home, bare(1))
    alone = [question.code for question in lacking(home)]
    stored(home, bare(2), draft(4, series=None))
    assert [(q.code, q.count) for q in lacking(home)] == [(code, 2) for code in alone]
    answer_all(home)
    assert texts(write(home).written[0], SERIALS) == ["S1", "S2"]
    stored(home, bare(3))
    assert lacking(home) == []
    (file,) = write(home).written
    assert (texts(file, SERIALS), texts(file, "mitypeNumber")) == (["S3"], ["00000-14"])
    assert write(home).written == []


def test_no_answer_reveals_a_further_question():
    session, result = bare(1), stated_result(bare(1))
    first = {need.address for need in needs(session, result, {}) if need.call != "optional"}
    known = {"registry_kind": "reference-material", "registry_number": "1", "year": 2025}
    half = session.put(("registry", "standards", "water"), known)
    lots = {need.address for need in needs(half, result, {}) if need.call != "optional"}
    for kind, number in product(REGISTRY_KINDS, "12"):
        answered = half.put(
            ("registry", "standards", "toluene"), known | {"registry_kind": kind, "registry_number": number}
        )
        assert {need.address for need in needs(answered, result, {}) if need.gap} <= lots & first


def test_the_register_and_a_types_sessions_serve_a_session_of_1_0(home, capsys):
    stored(home, changed(ready(1), registry__sign_cipher=None))
    path = Path(shutil.copy(OF_1_0, home.sessions))
    remember_standards(home, ready(1))
    assert [question.field.key for question in lacking(home)] == ["sign_cipher"]
    answer_all(home)
    assert len(texts(write(home).written[0], SERIALS)) == 2
    assert poverka(capsys, "arshin", "answer", answer_file(home.root / "a.xml", 1, 2), "--yes")[0] == 0
    assert load(path).registry.record_number and not seal_is_broken(load(path))


def test_another_lots_year_is_not_taken_from_the_register(home):
    stored(home, bare(1))
    answer_all(home)
    renewed = load_register(home)["water"] | {"certificate": "Next", "valid_until": date(2099, 1, 1)}
    save_register(home, {"water": renewed})
    assert [q.field.key for q in lacking(home) if q.fault] == ["year"]
    answer_all(home, year=2020)
    assert lacking(home) == [] and load_register(home)["water"]["year"] == 2025


def test_two_standards_of_one_name_keep_their_own_numbers(home):
    stored(home, bare(1), issued(draft(2, standards__climate__certificate="Other")))
    for question in lacking(home):
        if "Thermohygrometer" in str(question.subject) and question.fault:
            serial = "B" if "Other" in str(question.subject) else "A"
            answers = {"registry_kind": "instrument", "registry_number": "1-11", "serial": serial}
            question.answer(answers[question.field.key])
    answer_all(home)
    assert texts(write(home).written[0], "mi/{*}manufactureNum") == ["A", "B"]
    assert {"A", "B"} < {table.get("serial") for table in load_register(home).values()}


def test_a_days_pressure_is_asked_once_and_kept_in_its_sessions(home):
    abbe = of_today(case("jjg-periodic"))
    paths = stored(home, *(issued(changed(abbe, number=n, instrument__serial=n)) for n in "12"))
    assert [q.count for q in lacking(home) if q.field.key == "pressure"] == [2]
    lock = Lock(paths[0])
    lock.acquire()
    answer_all(home, pressure=Decimal("99.5"))
    lock.release()
    assert texts(write(home).written[0], "pressure") == ["99,5 кПа"] * 2


def test_the_command_takes_the_table_in_one_go(home, capsys):
    stored(home, bare(1))
    code, said, _ = poverka(capsys, "arshin", "write")
    assert code == 2 and "Type approval number" in said and "registry_" not in said
    typed = {"mark_in_passport": "no", "mark_on_instrument": "yes", "registry_kind": "3"}
    answers = [f"{q.code}={(ANSWERS | typed)[q.field.key]}" for q in lacking(home)]
    assert "Nothing is missing" in poverka(capsys, "arshin", "fill", *answers)[1]
    assert poverka(capsys, "arshin", "write")[0] == 0 and states(home) == {"N-1": "sent"}
    assert poverka(capsys, "arshin", "fill", "nope=1")[0] == 2


def test_a_wrong_answer_can_be_changed(home):
    stored(home, bare(1))
    answer_all(home)
    question = next(q for q in Batch(fresh(home)).questions if q.field.key == "type_number")
    with pytest.raises(UserError, match="at most 32"):
        question.answer("1" * 33)
    question.answer("22222-22")
    assert texts(write(home).written[0], "mitypeNumber") == ["22222-22"]


def test_the_plain_export_uses_what_is_remembered_and_marks_nothing(home, capsys, tmp_path):
    (path,) = stored(home, bare(1))
    answer_all(home)
    before = path.read_bytes()
    assert poverka(capsys, "export", "arshin", path, "-o", tmp_path / "out.xml")[0] == 0
    assert path.read_bytes() == before and states(home) == {"N-1": "unsent"}


def test_a_file_is_written_again_or_taken_back(home):
    first, _ = stored(home, ready(1), ready(2))
    (file,) = write(home).written
    content = file.read_bytes()
    file.unlink()
    assert write_again(fresh(home), file.name, home.papers).written[0].read_bytes() == content
    annul(home, first)
    assert "Take that file back" in str(reminders(fresh(home))[0])
    with pytest.raises(UserError, match="out of date"):
        write_again(fresh(home), file.name, home.papers)
    take_back(fresh(home), file.name)
    assert states(home) == {"N-1": None, "N-2": "unsent"} and not file.exists()
    assert texts(write(home).written[0], SERIALS) == ["S2"]


def test_a_correction_of_a_sent_record_is_sent_and_says_what_to_withdraw(home, capsys):
    (path,) = stored(home, ready(1))
    write(home)
    poverka(capsys, "arshin", "answer", answer_file(home.root / "a.xml", 5), "--yes")
    new = correction(load(path), settings={}, archive=fresh(home), reason="Wrong owner")
    stored(home, issued(changed(new, number="N-9", instrument__owner="Other"), when=WHEN.now()))
    assert states(home) == {"N-1": "accepted", "N-9": "unsent"}
    report = write(home)
    assert texts(report.written[0], "miOwner") == ["Other"] and "R/5" in str(report.notes[0])


@pytest.mark.parametrize("step", ["save_output", "_mark"])
def test_a_kill_after_the_list_is_finished_by_the_next_batch(home, monkeypatch, step):
    stored(home, ready(1), ready(2))

    def killed(*_):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(uploads, step, killed)
        write(home)
    report = write(home)
    (file,) = home.papers.iterdir()
    assert report.written == [] and file.name in str(report.notes[0])
    assert texts(file, SERIALS) == ["S1", "S2"] and set(states(home).values()) == {"sent"}


def test_a_file_that_cannot_be_written_marks_nothing(home):
    (path,) = stored(home, ready(1))
    with pytest.raises(UserError):
        write_batch(fresh(home), None, path)
    assert states(home) == {"N-1": "unsent"} and load_uploads(home) == ([], [])


def test_two_copies_send_a_session_once(home):
    stored(home, ready(1))
    seen = fresh(home).entries
    with ThreadPoolExecutor() as pool:
        reports = list(pool.map(lambda _: write_batch(fresh(home), seen, home.papers), range(2)))
    assert sorted(len(report.written) for report in reports) == [0, 1]


def test_the_state_survives_folders_copied_either_way(home, tmp_path, capsys):
    stored(home, ready(1), ready(2))
    other = Home(Path(shutil.copytree(home.root, tmp_path / "other")))
    write(home)
    shutil.copytree(other.sessions, home.sessions, dirs_exist_ok=True)
    assert set(states(home).values()) == {"sent"}
    write(other)
    poverka(capsys, "arshin", "answer", answer_file(tmp_path / "a.xml", 1, None), "--yes")
    shutil.copytree(home.root, other.root, dirs_exist_ok=True, ignore=shutil.ignore_patterns("cache"))
    assert states(other) == {"N-1": "accepted", "N-2": "sent"}
    assert [str(note)[:3] for note in reminders(fresh(other)) if "two uploads" in str(note)] == ["N-1"]


def test_each_part_of_a_large_batch_has_its_own_list(home, monkeypatch):
    stored(home, ready(1), ready(2))
    monkeypatch.setattr(arshin, "LARGEST_FILE", 2500)
    assert [texts(file, SERIALS) for file in write(home).written] == [["S1"], ["S2"]]
    assert [len(upload.sessions) for upload in load_uploads(home)[0]] == [1, 1]


def test_what_went_some_other_way_is_marked_by_hand(home, capsys):
    (path,) = stored(home, ready(1))
    assert poverka(capsys, "arshin", "mark", "sent", "--to", "2020-01-01")[0] == 2
    assert poverka(capsys, "arshin", "mark", "sent", "--to", date.today())[0] == 0
    assert write(home).written == []
    assert poverka(capsys, "arshin", "mark", "unsent", path)[0] == 0 and write(home).written
