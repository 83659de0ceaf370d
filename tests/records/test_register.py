import json
from datetime import date
from decimal import Decimal

import pytest

from poverka.engine.catalog import built_in
from poverka.lab.register.register import expiring, for_profile, load_register, remember_standards
from poverka.lab.session_files import parse_session
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from support.cases import NAMES, PATHS, case
from support.records import changed, poverka

PASS = case("r142-pass")


@pytest.mark.parametrize("name", NAMES)
def test_the_register_gives_back_what_a_session_needs(home, name):
    session = case(name)
    remember_standards(home, session)
    offered = for_profile(load_register(home), session.profile)
    assert offered == session.standards
    assert parse_session(session_bytes(session.put(("standards",), offered))).standards == offered
    assert remember_standards(home, session) == 0


def test_a_reference_serves_only_its_own_procedure(home):
    for name in ("sulfur-initial", "doser-comparison", "trm-pass"):
        remember_standards(home, case(name))
    offered = for_profile(load_register(home), built_in("mi-206")).values()
    references = [table for table in case("doser-comparison").standards.values() if "role" not in table]
    assert [table for table in offered if "role" not in table] == references
    assert {table.get("role") for table in offered} == {None, "climate", "balance"}


def test_a_new_certificate_replaces_the_old_and_never_the_reverse(home):
    remember_standards(home, changed(PASS, standards__water__serial="L-1"))
    water = {
        "name": "Water CRM",
        "certificate": "C-2",
        "valid_until": date(2030, 1, 1),
        "value": Decimal("1.33300"),
    }
    assert remember_standards(home, changed(PASS, standards__water=water)) == 1
    assert remember_standards(home, PASS) == 0
    assert load_register(home)["water"] == water | {"serial": "L-1", "procedures": ["oiml-r142"]}
    assert "value = 1.33300" in home.register.read_text(encoding="utf-8")


def test_a_slip_in_a_date_is_mended_by_the_same_certificate(home):
    remember_standards(home, changed(PASS, standards__water__valid_until=date(2092, 1, 31)))
    remember_standards(home, PASS)
    assert load_register(home)["water"]["valid_until"] == date(2029, 1, 31)


def test_another_item_under_the_same_id_is_added_beside_the_first(home):
    remember_standards(home, changed(PASS, standards__climate__serial="1"))
    assert remember_standards(home, changed(PASS, standards__climate__serial="2")) == 1
    register = load_register(home)
    assert (register["climate"]["serial"], register["climate-2"]["serial"]) == ("1", "2")


def test_unfinished_and_simulated_standards_are_not_remembered(home):
    assert remember_standards(home, PASS.put(("series", "water", "simulated"), True)) == 0
    assert remember_standards(home, changed(PASS, standards__water__certificate=None)) == 3


def test_a_register_edited_in_notepad_is_read_and_its_notes_kept(home):
    home.root.mkdir()
    text = '# Наш реестр\nx_lab = 1\n[standards.w]\nname = "Вода"\nvalid_until = 31.01.2027\nvalue = 1,33300'
    home.register.write_bytes(text.encode("cp1251"))
    remember_standards(home, PASS)
    table = for_profile(load_register(home), PASS.profile)["w"]
    assert (table["name"], table["valid_until"], str(table["value"])) == (
        "Вода",
        date(2027, 1, 31),
        "1.33300",
    )
    assert home.register.read_text(encoding="utf-8").startswith("# Наш реестр\n\nx_lab = 1\n")


def test_a_damaged_register_is_named_and_never_overwritten(home):
    home.root.mkdir()
    home.register.write_text('[standards.w]\nvalid_until = "soon"')
    with pytest.raises(UserError, match=r"standards\.toml: standards\.w\.valid_until"):
        remember_standards(home, PASS)
    assert "soon" in home.register.read_text()


def test_coming_expiry_is_warned_of():
    days = {
        "late": date(2026, 4, 1),
        "edge": date(2026, 3, 31),
        "today": date(2026, 3, 1),
        "past": date(2026, 2, 28),
    }
    assert list(map(str, expiring({k: {"valid_until": v} for k, v in days.items()}, date(2026, 3, 1)))) == [
        "past: its certificate ended on 2026-02-28.",
        "today: its certificate ends on 2026-03-01.",
        "edge: its certificate ends on 2026-03-31.",
    ]


def test_the_register_from_the_command_line(capsys):
    assert "empty" in poverka(capsys, "standards")[2]
    assert poverka(capsys, "standards", "import")[0] == 2
    assert poverka(capsys, "standards", "import", PATHS["trm-pass"])[1] == "Standards added or updated: 7.\n"
    assert "E-3: Reflectance standard 3 · C-5410 · valid until 2029-01-31" in poverka(capsys, "standards")[1]
    listed = json.loads(poverka(capsys, "standards", "list", "--json")[1].splitlines()[4])
    assert (listed["id"], listed["value"], listed["fits"]) == ("E-3", "0.680", ["mp-042"])
