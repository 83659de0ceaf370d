import shutil
from xml.etree import ElementTree

import pytest

from poverka.engine.assess import assess
from poverka.lab.arshin import accreditation, answers
from poverka.lab.arshin.accreditation import Unreported, write_accreditation
from poverka.lab.arshin.batch import write_batch
from poverka.lab.arshin.uploads import take_back
from poverka.lab.issuing.papers import preview_paper
from poverka.lab.session_files import load
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.papers.exchange.accreditation import snils_digits
from poverka.papers.exchange.arshin_answer import read_answer
from poverka.sessions.lock import Lock
from poverka.sessions.registry_state import global_id
from poverka.sessions.seal import seal_is_broken
from support.arshin import answer_file, fresh, ready, states, stored, texts
from support.records import poverka


def write(home):
    return write_batch(fresh(home), None, home.papers).written[0]


@pytest.fixture
def sent(home):
    paths = stored(home, ready(1), ready(2))
    write(home)
    return paths


@pytest.fixture
def answer(capsys, tmp_path):
    def answer(*ids, options=("--yes",), places=None):
        return poverka(
            capsys, "arshin", "answer", answer_file(tmp_path / "a.xml", *ids, places=places), *options
        )

    return answer


def numbers(paths):
    return [load(path).registry.record_number for path in paths]


def test_the_pairing_is_shown_then_sealed_and_printed_and_twice_is_harmless(sent, answer):
    code, said, _ = answer(12, 11, places=[8, 7], options=())
    assert code == 2 and "S1 → R/11" in said and numbers(sent) == [None, None]
    assert answer(12, 11, places=[8, 7])[0] == 0 and numbers(sent) == ["R/11", "R/12"]
    before, session = [path.read_bytes() for path in sent], load(sent[0])
    assert answer(11, 12)[0] == 0 and [path.read_bytes() for path in sent] == before
    assert "R/11" in " ".join(
        preview_paper(assess(session), "certificate", language="ru", settings={}, width=100)
    )
    assert not seal_is_broken(session) and seal_is_broken(session.put(("registry", "record_number"), "R/12"))


def test_an_answer_of_another_length_is_refused(home, sent, answer):
    for options in (["--yes"], ["--yes", "--upload", "arshin"]):
        code, _, warned = answer(1, 2, 3, options=options)
        assert code == 2 and "another upload" in warned and numbers(sent) == [None, None]


def test_yesterdays_answer_never_reaches_todays_upload(home, sent, answer):
    answer(1, 2)
    later = stored(home, ready(3), ready(4))
    name = write(home).name
    assert "applied before" in answer(1, 2)[1]
    assert "already belongs to N-1" in answer(1, 2, options=["--yes", "--upload", name])[2]
    assert "another answer" in answer(2, 1)[2]
    assert numbers([*sent, *later]) == ["R/1", "R/2", None, None]


def test_of_two_uploads_of_one_length_the_user_names_one(home, sent, answer):
    later = stored(home, ready(3), ready(4))
    name = write(home).name
    assert "--upload" in answer(1, 2)[2]
    answer(1, 2, options=["--yes", "--upload", name])
    assert numbers([*sent, *later]) == [None, None, "R/1", "R/2"]


def test_only_the_rejected_go_again(home, sent, answer):
    answer(None, 2)
    assert texts(write(home), "singleMI/{*}manufactureNum") == ["S1"]
    answer(3)
    assert numbers(sent) == ["R/3", "R/2"]


def test_a_file_that_was_taken_back_may_have_been_uploaded(home, sent, answer):
    take_back(fresh(home), "arshin")
    assert "taken back" in answer(1, 2)[2] and set(states(home).values()) == {"accepted"}


def test_an_answer_that_may_be_another_laptops_is_warned_of(home, tmp_path, sent, answer):
    assert "other computer" not in answer(1, 2, options=())[2]
    laptop = Home(tmp_path / "laptop")
    stored(laptop, ready(3), ready(4))
    theirs = write(laptop)
    shutil.copytree(laptop.sessions, home.sessions / "laptop")

    assert f"an answer to {theirs.stem}" in answer(1, 2, options=())[2]


def test_a_refusal_names_what_stands_in_the_way(capsys, sent, answer):
    answer(1, 2)

    assert (
        "Record 1 already" in poverka(capsys, "arshin", "number", sent[1], "--record", "R/9", "--id", "1")[2]
    )
    assert "clear its record number" in poverka(capsys, "arshin", "mark", "unsent", sent[0])[2]


def test_an_open_file_gets_its_number_through_the_homes_copy(home, sent, answer):
    lock = Lock(sent[0])
    lock.acquire()
    assert "own copy" in answer(1, 2)[1]
    lock.release()
    assert fresh(home).with_known_events(load(sent[0])).registry.record_number == "R/1"
    answer(1, 2)
    assert numbers(sent) == ["R/1", "R/2"]


def test_a_kill_while_applying_is_finished_by_the_next_batch(sent, answer, monkeypatch, capsys):
    monkeypatch.setattr(answers, "mark_all", lambda *_: None)
    answer(1, 2)
    assert numbers(sent) == [None, None]
    poverka(capsys, "arshin")
    assert numbers(sent) == ["R/1", "R/2"]


def test_a_number_by_hand_is_sealed_unique_and_not_replaced(home, sent, answer, capsys):
    def number(path, *options):
        return poverka(capsys, "arshin", "number", path, *options)

    assert number(sent[0], "--record", "Own/1", "--sticker", "00000000001")[0] == 0
    assert "already belongs" in number(sent[1], "--record", "own/1")[2]
    assert "eleven digits" in number(sent[1], "--sticker", "1")[2]
    assert "keeps its record Own/1" in answer(1, 2)[2] and numbers(sent) == ["Own/1", "R/2"]
    number(sent[1], "--record", "")
    assert states(home)["N-2"] == "unsent" and not any(seal_is_broken(load(path)) for path in sent)


def test_rosaccreditation_gets_no_id_of_another_record(home, sent, answer, capsys):
    poverka(capsys, "arshin", "number", sent[0], "--record", "Own/1")
    answer(1, 2)
    poverka(capsys, "arshin", "number", sent[1], "--record", "Own/2")
    assert Unreported(fresh(home)).entries == [] and numbers(sent) == ["Own/1", "Own/2"]
    poverka(capsys, "arshin", "number", sent[1], "--id", "22")
    assert [global_id(entry.events) for entry in Unreported(fresh(home)).entries] == ["22"]


def test_the_answer_for_an_annulled_result_says_to_withdraw_it(home, sent, answer, capsys):
    poverka(capsys, "annul", sent[0], "--reason", "Recalled", "--by", "Head")
    assert "holds it as R/1" in answer(1, 2)[2]
    assert [entry.number for entry in Unreported(fresh(home)).entries] == ["N-2"]


def test_a_number_of_another_day_is_doubted(sent, tmp_path, capsys):
    path = answer_file(tmp_path / "a.xml", 1, 2)
    path.write_text(path.read_text("utf-8").replace("R/1", "С-АБВ/01-01-2020/1"), "utf-8")
    assert "S1: the date or the letter" in poverka(capsys, "arshin", "answer", path)[2]


def within(records):
    return f"<protocol><appProcessed>{records}</appProcessed></protocol>".encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not XML"),
        (b"PK\x03\x04", "not XML"),
        (b'<?xml version="1.0" encoding="none"?><a/>', "not XML"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'.encode("utf-16"), "DOCTYPE"),
        (b"<application/>", "no protocol"),
        (within("<record/>"), "corrId"),
        (within('<record corrId="1"/><record corrId="01"/>'), "same corrId"),
        (within('<record corrId="1"><success><globalID>1 2</globalID></success></record>'), "globalID"),
        (within(f'<record corrId="1"><success><certNum>{"9" * 129}</certNum></success></record>'), "certNum"),
    ],
)
def test_what_is_no_answer_is_refused(content, cause):
    with pytest.raises(UserError, match=cause):
        read_answer(content)


def test_an_answer_may_be_in_cp1251():
    text = (
        '<?xml version="1.0" encoding="windows-1251"?>'
        + within('<record corrId="0"><e>Нет</e></record>').decode()
    )
    assert read_answer(text.encode("cp1251"))[0].error == "Нет"


def test_rosaccreditations_file_has_the_outline_and_is_split(home, sent, answer, monkeypatch):
    answer(11, 12)
    assert len(write_accreditation(fresh(home), None, home.papers, final=False).held) == 2
    given = ("O'Нил & <Co>", "Анна", "112-233-445 95")
    for question, value in zip(Unreported(fresh(home)).questions, given, strict=True):
        question.answer(value)
    assert accreditation.MOST_RECORDS == 999
    monkeypatch.setattr(accreditation, "MOST_RECORDS", 1)
    files = write_accreditation(fresh(home), None, home.papers, final=True).written
    assert [texts(file, "NumberVerification") for file in files] == [["11"], ["12"]]
    session = load(sent[0])
    assert [(e.tag, e.text.strip()) for e in ElementTree.parse(files[0]).iter()] == [
        *(
            ("Message", ""),
            ("VerificationMeasuringInstrumentData", ""),
            ("VerificationMeasuringInstrument", ""),
        ),
        *(("NumberVerification", "11"), ("DateVerification", str(session.head.date))),
        *(("DateEndVerification", str(session.issue.valid_until)), ("TypeMeasuringInstrument", "RX-100")),
        *(("ApprovedEmployee", ""), ("Name", ""), ("Last", given[0]), ("First", "Анна")),
        *(("SNILS", "11223344595"), ("ResultVerification", "1"), ("SaveMethod", "2")),
    ]
    assert write_accreditation(fresh(home), None, home.papers, final=True).written == []
    take_back(fresh(home), files[1].name)
    assert [entry.number for entry in Unreported(fresh(home)).entries] == ["N-2"]


def test_snils():
    """1·9 + 1·8 + 2·7 + 2·6 + 3·5 + 3·4 + 4·3 + 4·2 + 5 = 95; nine nines give 405, which is 1 modulo 101."""
    assert [snils_digits(typed) for typed in ("112-233-445 95", "99999999901")] == [
        "11223344595",
        "99999999901",
    ]
    for typed in ("112-233-445 96", "121-233-445 95", "1122334459"):
        with pytest.raises(UserError):
            snils_digits(typed)
