"""Mistakes in a lab's file, and the copy that a session carries."""

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import BUILT_IN, built_in, lab_profile, offered, profile_of
from poverka.lab.session_files import parse_session
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from support.lab import example_text, gauge_session

HEAD = 'id = "own"\ntitle = "Own"\n'
STEP = '[steps.a]\ntitle = "A"\nunit = "V"\npoints = [0, 10]\n'
SOUND = STEP + "error.limit = 1\n"


def fault(text):
    with pytest.raises(UserError) as raised:
        lab_profile(text)
    return str(raised.value.message)


@pytest.mark.parametrize(
    ("body", "place", "words"),
    [
        ("", "steps", "measures nothing"),
        (STEP, "line 3: steps.a", "any reading would pass"),
        (STEP + "eror.limit = 1", "line 7: steps.a.eror", "“error”"),
        (STEP + "error.limt = 1", "line 7: steps.a.error.limt", "“limit”"),
        (STEP + "error.limit = -1", "line 7: steps.a.error.limit", "above zero"),
        (STEP + "error.limit = nan", "line 7: steps.a.error.limit", "not finite"),
        (STEP + 'error.limit = "mpe"', "line 7: steps.a.error.limit", "Add [setup.mpe]"),
        (STEP + "error.limit = []", "line 7: steps.a.error.limit", "1 to 50"),
        (STEP + "error.limit = { max = 1 }", "line 7: steps.a.error.limit.max", "not a known key"),
        (STEP + "error.limit = { lower = 1, upper = 0 }", "line 7: steps.a.error.limit.lower", "empty"),
        (
            STEP + "error.limit = [{ to = 5, a = 1 }]",
            "line 7: steps.a.error.limit",
            "point 10 is in no subrange",
        ),
        (
            STEP + "error.limit = [{ to = 5, a = 1 }, { from = 5, a = 2 }]",
            "line 7: steps.a.error.limit[2]",
            "overlaps",
        ),
        (SOUND + 'error.type = "relative"', "line 8: steps.a.error.type", "point 0"),
        (SOUND + 'error.type = "fiducial"', "line 7: steps.a.error.span", "missing"),
        (SOUND + "error.span = 10", "line 8: steps.a.error.span", "fiducial"),
        (SOUND + "spread.limit = 1", "line 8: steps.a.spread", "readings = 2"),
        (SOUND + "readings = 1000", "line 8: steps.a.readings", "1 to 100"),
        (SOUND + 'rules = ["mp-042/Instrument"]', "line 8: steps.a.rules", "not a known key"),
        (SOUND + 'fields.void.label = "V"', "line 8: steps.a.fields.void", "itself uses"),
        (SOUND + 'fields.x_a.label = "V"', "line 8: steps.a.fields.x_a", "not with x_"),
        (SOUND + "fields.readings.count = 0", "line 8: steps.a.fields.readings.count", "not a known key"),
        (SOUND + 'fields.b = { label = "B", type = "set" }', "line 8: steps.a.fields.b.type", "choices"),
        (SOUND + "when.nothing = true", "line 8: steps.a.when", "none of these"),
        (SOUND + 'when.kind = ["yearly"]', "line 8: steps.a.when.kind", "choices"),
        (SOUND + 'kinds = ["initial"]', "kinds", "“periodic”"),
        (SOUND + '[standards.fields.name]\nlabel = "N"', "line 8: standards.fields.name", "itself uses"),
        (SOUND + '[setup.b]\nlabel = "B"\ntype = "text"\nlimit.max = 1', "line 11: setup.b.limit", "number"),
        (
            SOUND + '[setup.b]\nlabel = "B"\nlimit.max = 1\ndefault = 2',
            "line 11: setup.b.default",
            "at most 1",
        ),
        (SOUND + '[setup.b]\nlabel = "B"\npage = "tiral"', "line 10: setup.b.page", "Add [pages.tiral]"),
        (SOUND + '[setup.b]\nlabel = "B"\nwaiting = true', "line 10: setup.b.waiting", "limit.min"),
        (SOUND + '[checks.room]\nlabel = "B"', "line 8: checks.room", "itself uses"),
        (
            SOUND + "[checks.preparation]\nrequired = false",
            "line 9: checks.preparation.required",
            "known key",
        ),
        (
            SOUND + '[room]\nhumidity = { max = 80, breach = "fail" }',
            "line 9: room.humidity.breach",
            "invalid",
        ),
        (
            STEP + 'error.limit = "b"\n[setup.b]\nlabel = "B"\nunit = "mA"',
            "line 7: steps.a.error.limit",
            "is in mA",
        ),
        (
            STEP + 'error.limit = "b"\n[setup.b]\nlabel = "B"\ntype = "text"',
            "line 7: steps.a.error.limit",
            "a number",
        ),
        (
            SOUND + 'when.b = true\n[setup.b]\nlabel = "B"\ntype = "bool"\ndefault = true',
            "line 8: steps.a.when.b",
            "propose",
        ),
        (
            SOUND + "readings = 2\n" + '[[steps.a.bound.terms]]\nlabel = "T"\nvalue = 1\n' * 2 + "k = 2",
            "line 15: steps.a.bound.terms[2].k",
            "not a known key",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place_and_mend(body, place, words):
    said = fault(HEAD + body)

    assert said.startswith(place + ": ")
    assert words in said


def test_the_number_of_planned_points_is_bounded():
    steps = [
        f'[steps.a{n}]\ntitle = "A"\npoints = {list(range(100))}\nvariation.limit = 1\n' for n in range(3)
    ]

    assert len(lab_profile(HEAD + steps[0] + steps[1]).steps["a1"].points) == 200
    assert "more than 400 series" in fault(HEAD + "".join(steps))


def test_a_decimal_comma_has_one_meaning_or_is_refused():
    assert (
        lab_profile(HEAD + STEP + "error.limit = 0,5\n").steps
        == lab_profile(HEAD + STEP + "error.limit = 0.5").steps
    )
    assert "decimal comma" in fault(HEAD + SOUND.replace("0, 10", "0,10"))


@pytest.mark.parametrize(
    "head",
    [
        'id = "oiml-r142"',
        'id = "OIML_R142"',
        'id = "0iml-rl42"',
        'id = "mp-O42"',
        'id = "оiml-r142"',
        'id = "a"\nname = "ОIМL R 142"',
        'id = "a"\nname = "OIML\\u200b R\\u00a0１４２:2008"',
        'id = "a"\nname = { en = "A", ru = "мозм р 142" }',
        'id = "a"\nname = "MП 042.M4-16"',
        'id = "a"\ndocument = "JJG 863-2005, Verification Regulation"',
        'id = "jjg-863-2005"',
    ],
)
def test_a_file_cannot_pass_for_a_built_in_procedure(head):
    assert "built-in procedure" in fault(f'{head}\ntitle = "T"\n{SOUND}')


@pytest.mark.parametrize("name", ["МИ 2060-90", "Lab method 7, after OIML R 142", "JJG 52-2013"])
def test_a_name_that_is_merely_near_is_free(name):
    assert str(lab_profile(f'name = "{name}"\n{HEAD}{SOUND}').name) == name


def test_a_session_is_judged_by_its_own_copy(home):
    home.profiles.mkdir(parents=True)
    stricter = example_text("pressure-gauge").replace('limit = "class"', "limit = 0.01")
    (home.profiles / "gauge.toml").write_text(stricter, encoding="utf-8")
    session = gauge_session()
    again = parse_session(session_bytes(session).replace(b"\n", b"\r\n"))

    assert again.profile is session.profile
    assert assess(again).verdict == "pass"


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        ({"procedure": "own"}, "no copy of it"),
        ({"procedure": "other", "profile": {"text": HEAD + SOUND}}, "carries a copy of “own”"),
        ({"procedure": "mp-042", "profile": {"text": HEAD + SOUND}}, "no copy can replace"),
        ({"procedure": "MP-042", "profile": {"text": HEAD.replace("own", "MP-042") + SOUND}}, "built-in"),
        ({"procedure": "own", "profile": {"text": HEAD + STEP}}, "profile.text: line 3"),
        ({"procedure": "own", "profile": {}}, "profile.text: This key is missing"),
        ({"procedure": "own", "profile": "own"}, "table is expected"),
    ],
)
def test_a_wrong_copy_is_refused(raw, words):
    with pytest.raises(UserError) as raised:
        profile_of(raw)

    assert words in str(raised.value.message)


def test_the_offers_are_the_five_then_the_labs_with_the_faults_of_the_rest(home):
    home.profiles.mkdir(parents=True)
    russian = HEAD.replace("Own", "Вольтметры цифровые") + SOUND
    (home.profiles / "a.toml").write_bytes(russian.encode("cp1251"))
    for name, text in (("b.toml", HEAD + SOUND), ("c.toml", "id = "), ("notes.txt", "x")):
        (home.profiles / name).write_text(text, encoding="utf-8")
    offers, faults = offered(home)

    assert [offer.id for offer in offers] == [*BUILT_IN, "own"]
    assert offers[-1].load().language == "ru"
    assert [("b.toml" in str(f), "c.toml" in str(f)) for f in faults] == [(True, False), (False, True)]
    for offer in offers[:5]:
        whole = built_in(offer.id)
        assert (offer.name, offer.title, offer.kinds, offer.load()) == (
            whole.name,
            whole.title,
            whole.kinds,
            whole,
        )
