"""What a session file may hold, and how people save it."""

import random
import re

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import load, parse_session
from poverka.model.message import UserError
from poverka.model.session import free_name
from poverka.sessions.writing import SessionWriter, session_bytes
from support.cases import PATHS, case
from support.judging import FILES, SAMPLES, changed, leaves

TEXT = (PATHS["r142-pass"]).read_text(encoding="utf-8")


def refusal(read, *arguments):
    with pytest.raises(UserError) as caught:
        read(*arguments)
    return str(caught.value.message)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("r142-pass", 'verifer = "A"', "verifer.*“verifier”"),
        ("r142-pass", "setup/MPE = 0.1", "setup.MPE.*“mpe”"),
        ("r142-pass", "series/water/reading = [1.0]", 'series "water".reading.*“readings”'),
        ("r142-pass", "conditions/1/humidty = 5", r"conditions\[2\].*“humidity”"),
        ("r142-pass", "series/water/readings/1 = nan", r"readings\[2\].*finite"),
        ("r142-pass", "setup/mpe = inf", "mpe.*finite"),
        ("r142-pass", 'series/toluene/id = "water"', "“water” is used"),
        ("r142-pass", 'series/water/standard = "watr"', "“watr” is not defined.*“water”"),
        ("r142-pass", 'series/water/step = "indx"', "“index”"),
        ("r142-pass", 'series/water/void = " "', "reason"),
        ("jjg-periodic", 'series/K9-D/prism = "K9"', "“K9” is not defined"),
        ("jjg-periodic", 'series/K9-D/readings/0 = "43.38"', "not an angle"),
        ("jjg-periodic", "series/K9-D/readings/0 = 43.38", "an angle in quotes"),
        ("r142-pass", "format = 3", "newer"),
        ("r142-pass", 'procedure = "oiml-142"', "“oiml-r142”"),
        ("r142-pass", 'kind = "in-service"', "kind.*choices"),
        ("r142-pass", "instrument/serial = 12E3", "serial.*in quotes"),
        *(("r142-pass", f"conditions/0/humidity = {value}", "0 to 100") for value in ("-0.1", "100.1")),
        *(("r142-pass", f"conditions/0/pressure = {value}", "50 to 120") for value in ("49.9", "120.1")),
        ("r142-pass", "setup/mpe = 0", "above 0"),
        ("r142-pass", "standards/water/k = -2", "above 0"),
        ("sulfur-initial", "series/diluted/solution_mass = 0", "above 0"),
        ("doser-weighing", "series/dose-1.0/density = 0", "above 0"),
        ("doser-weighing", "setup/error_limit = 0", "above 0"),
        ("doser-weighing", "setup/confidence = 0.9", "0.95"),
        ("r142-pass", "setup/range = [1.4, 1.4]", "empty"),
        ("sulfur-initial", "setup/subranges = []", "not empty"),
    ],
)
def test_a_refusal_names_place_and_cause(name, change, words):
    assert re.search(words, refusal(changed, name, change))


def test_the_borders_of_what_is_possible_and_any_finite_reading_open():
    room = ("conditions/0/humidity = 0", "conditions/1/humidity = 100", "conditions/0/pressure = 50")
    readings = "series/water/readings = [-1, 0, 1e308, 5e-324, 1]"
    assert assess(changed("r142-pass", *room, "conditions/1/pressure = 120", readings)).verdict == "invalid"


@pytest.mark.parametrize("name", ["r142-pass", "jjg-periodic"])
@pytest.mark.parametrize("own", ["1.50", "{ a = [1, 2], b.c = 09:30:00 }", "[{ n = nan }, {}]"])
def test_every_table_keeps_the_labs_own_keys_and_refuses_others(name, own):
    session = changed(name, "registry/mark_in_passport = true")
    tables = [(), *(a for a in leaves(session.data) if isinstance(session.get(*a), dict))]
    paths = ["/".join(map(str, (*address, "{}"))) for address in tables]
    marked = changed(session, *(f"{path.format('x_lab')} = {own}" for path in paths))
    assert session_bytes(parse_session(session_bytes(marked))) == session_bytes(marked)
    assert len({repr(marked.get(*address, "x_lab")) for address in tables} - {"None"}) == 1
    assert all(marked.get(*address, "x_lab") for address in tables)
    assert assess(marked).to_json() == assess(session).to_json()
    for path in paths[:14] + paths[-3:]:
        assert refusal(changed, session, f"{path.format('lab')} = 1")


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_load_write_load_keeps_every_digit(path):
    session = load(path)
    again = parse_session(session_bytes(session))
    assert (again.data, again.comment) == (session.data, session.comment)
    assert "ynthetic" in again.comment
    scalars = [a for a in leaves(session.data) if not isinstance(session.get(*a), dict | list)]
    assert [repr(again.get(*a)) for a in scalars] == [repr(session.get(*a)) for a in scalars]


@pytest.mark.parametrize("number", ["20", "20.0", "1.33300", "0.000", "-0.0"])
def test_no_digit_is_invented_or_lost(number):
    content = session_bytes(changed("r142-pass", f"series/water/temperature = {number}"))
    assert f"temperature = {number}\nreadings".encode() in content


def test_any_text_survives_a_save():
    rng, session = random.Random(1), case("r142-pass")
    pieces = [
        *"'\"\\\n\r\t\0\x1a\x7f#[]{}=.,",
        "'''",
        '"""',
        "1,5",
        "12.03.2026",
        "я",
        "水",
        "😀",
        "\u2028",
        " ",
    ]
    for _ in range(300):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        marked = session.put(("remarks",), text).put(("x_lab", text), [{text: text}, 1])
        assert parse_session(session_bytes(marked)).data == marked.data


def test_a_long_key_is_not_repeated_for_each_table_below_it():
    session = case("r142-pass").put(("x_lab", "k" * 900), {str(n): {"a": 1} for n in range(500)})
    assert len(session_bytes(session)) < 20_000
    assert parse_session(session_bytes(session)).data == session.data


def test_a_new_name_never_reads_as_the_labs_own_key():
    assert free_name("x_ray", {"x-ray"}) == "x-ray-2"


def test_one_object_in_two_places_is_written_under_both_names():
    empty = {}
    session = case("r142-pass").put(("checks",), empty).put(("instrument",), empty)
    write = SessionWriter()
    assert parse_session(write(session)).data == parse_session(write(session)).data == session.data


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            ("jjg-863-fail", encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk")
        ),
        *((name, "cp1251") for name in ("mp-042-pass", "mi-206-weighing", "r142-pass")),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(name, encoding, line_end):
    text = (SAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    assert parse_session(text.replace("\n", line_end).encode(encoding)) == parse_session(text.encode())


def test_an_encoding_that_cannot_be_told_is_refused():
    assert "UTF-8" in refusal(parse_session, TEXT.replace("Example Works", "Müller").encode("cp1252"))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("mpe = 0.0002", 'mpe = "0.0002"'),
        ("mpe = 0.0002", 'mpe = "0,0002"'),
        ("mpe = 0.0002", "mpe = 0,0002  # from the manual"),
        ("mpe = 0.0002", "mpe = 2e-4"),
        ("mpe = 0.0002", "mpe\u3000=\xa00.0002"),
        ("date = 2026-03-12", "date = 12.03.2026"),
        ("date = 2026-03-12", 'date = "12.03.2026"'),
        ("09:30:00+03:00", "09:30+03:00"),
        ("= -0.00009", "= −0.00009"),
        ("= -0.00009", "= −0,00009"),
        ("inspection = true", 'inspection = "да"'),
        ("[1.33, 1.50]", '["1,33","1,50"]'),
        ("[1.33, 1.50]", "[1.33,1.50]"),
        ("[setup]", "[setup] # 1,5 [[["),
    ],
)
def test_a_value_as_people_type_it(clean, typed):
    assert clean in TEXT
    assert parse_session(TEXT.replace(clean, typed).encode()).data == parse_session(TEXT.encode()).data


@pytest.mark.parametrize(
    "readings",
    ["[1,33299, 1,33300]", "[60,1,60,3]", "[1.33299, 1,33300]", "[\n-0,01,\n]", "[1,5e-6]", "[1.5,2,3]"],
)
@pytest.mark.parametrize(
    "around",
    [
        "[[series]]\nreadings = {}",
        "[x_lab]\na = [1,2]\n[[series]]\nreadings = {}",
        "series = [{{ x_a = 1, readings = {} }}]",
    ],
)
def test_decimal_commas_in_a_list_are_never_read_as_more_numbers(readings, around):
    text = 'procedure = "oiml-r142"\n' + around.format(readings)
    assert re.search("[Ll]ine [0-9].*decimal comma", refusal(parse_session, text.encode()))


def test_lists_of_whole_numbers_need_no_spaces():
    text = 'procedure = "oiml-r142"\nsetup.brix_range = [0,65]\n[x_lab.inner]\nshelves = [[1,2],[3,4]]'
    session = parse_session(text.encode())
    assert (session.get("setup", "brix_range"), session.get("x_lab", "inner", "shelves", 1)) == (
        [0, 65],
        [3, 4],
    )
    assert "two numbers" in refusal(parse_session, text.replace("[0,65]", "[1,33,1,50]").encode())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x_a = " + "[" * 100_000, "nested"),
        ("x_a" + ".a" * 400 + " = 1", "nested"),
        ("x_a = " + ("{" + "a." * 25 + "a = ") * 25 + "1" + "}" * 25, "nested"),
        ("x_a = 0x" + "f" * 100_000, "longer"),
        ('[[conditions]]\ntime = "1' + " " * 100_000 + '1"', "longer"),
        ("[[series]]\n" * 1001, "more than 1000"),
        ("".join(f"[standards.s{n}]\n" for n in range(201)), "more than 200"),
        ("[[series]]\nreadings = [" + "1.0, " * 10_001 + "]", "more than 10000"),
        ("#" * 8_000_000, "8 MB"),
        ("\0", "not a text file"),
        ("date = 2026-03-12\ndate = 2026-03-13", "second time"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_limits_of_size_and_nesting(tmp_path, text, words):
    path = tmp_path / "a.toml"
    path.write_text('procedure = "oiml-r142"\n' + text, encoding="utf-8")
    message = refusal(load, path)
    assert message.startswith(str(path))
    assert words in message


@pytest.mark.parametrize("name", ["r142-measured-again", "doser-adsorption", "sulfur-initial", "trm-pass"])
def test_no_damaged_file_gives_a_traceback(name):
    rng, clean = random.Random(name), (PATHS[name]).read_bytes()
    pieces = [b"", b"", *(bytes([byte]) for byte in b"\n\"'[]{},.=#-e09\xff\xd0\0"), b"[[", b"'''", b"x_"]
    opened = 0
    for _ in range(250):
        content = clean[: rng.choice((None, None, None, rng.randrange(1, len(clean))))]
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(content) + 1)
            content = content[:place] + rng.choice(pieces) + content[place + rng.choice((0, 1, 1, 30)) :]
        try:
            session = parse_session(content)
        except UserError as error:
            assert str(error.message)
            continue
        opened += 1
        assert (
            assess(parse_session(session_bytes(session))).verdict == assess(session).verdict or session.gaps
        )
    assert opened > 10
