from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.discarding import discard_draft
from poverka.lab.register.register import save_register
from poverka.lab.session_files import load
from poverka.lab.session_paths import session_paths
from poverka.lab.visits.batch import issue_ready
from poverka.lab.visits.survey import survey
from poverka.lab.visits.visit import all_visits
from support.app import DOWN, ENTER, App, ctrl
from support.drafts import SAMPLES, of_today, sample, saved
from support.records import changed, issued, on_day, poverka
from support.visits import Day, room, verdict

STORED = Path(__file__).parents[1] / "records" / "stored-by-1.0"
OF_THE_TYPE = {"format", "procedure", "id", "kind", "number", "date", "verifier", "organization", "place"}
OF_THE_TYPE |= {"customer", "checker", "interval_months", "instrument", "setup", "standards", "registry"}
OF_THE_TYPE |= {"site", "country", "visit", "profile"}


def run_next(capsys, path, serial="NEW-1"):
    code, out, err = poverka(capsys, "next", path, "--serial", serial)
    assert code == 0, err
    return load(out.strip())


@pytest.mark.parametrize(
    "path", [*sorted(SAMPLES.glob("*.toml")), *map(Path, session_paths([STORED]))], ids=lambda path: path.name
)
def test_any_session_gives_a_draft_with_no_result_and_is_left_alone(path, capsys):
    before, like = path.read_bytes(), load(path)
    draft = run_next(capsys, path)
    assert path.read_bytes() == before
    assert set(draft.data) <= OF_THE_TYPE | ({"conditions"} if like.head.date == date.today() else set())
    assert (draft.instrument.serial, draft.instrument.model) == ("NEW-1", like.instrument.model)
    assert (draft.head.date, set(draft.standards)) == (date.today(), set(like.standards))
    assert not {parts.id for parts in like.profile.collections} & set(draft.setup)


@pytest.mark.parametrize("source", ["paper", "discarded"])
def test_a_drafts_paper_or_a_discarded_draft_is_never_issued_with_the_visit(home, tmp_path, capsys, source):
    path = saved(of_today(sample("r142-pass")), tmp_path)
    if source == "paper":
        poverka(capsys, "protocol", path, "-o", path := tmp_path / "draft.pdf")
    else:
        path = discard_draft(path, home)
    before = path.read_bytes()
    run_next(capsys, path)
    (visit,), archive = all_visits(home)[0], Archive(home)
    archive.refresh()
    assert issue_ready(visit, list(survey(visit, archive, {})), archive, {}).issued == []
    assert path.read_bytes() == before


def test_nothing_of_the_other_instrument_is_carried(tmp_path, capsys):
    theirs = {"previous_certificate": "P-1", "certificate_number": "P-2", "remarks": "P-3", "x_note": "P-4"}
    theirs |= {"instrument__inventory_number": "P-5", "instrument__x_shelf": "P-6", "setup__seals": "P-7"}
    theirs |= {"registry__sticker_number": "P-8", "registry__record_number": "P-9", "after_repair": True}
    like = issued(changed(sample("r142-pass"), **theirs))
    draft = run_next(capsys, saved(like, tmp_path))
    assert "'P-" not in repr(draft.data)
    assert (draft.instrument.year, draft.head.after_repair) == (None, None)
    assert {"warm_up_minutes", "low_reading"}.isdisjoint(draft.setup) and draft.setup["mpe"] == Decimal(
        "0.0002"
    )


def test_its_own_history_comes_from_the_archive(home, tmp_path, capsys):
    own = changed(sample("r142-pass"), number="OLD-7", instrument__serial="NEW-1", instrument__year=2011)
    saved(issued(changed(own, instrument__inventory_number="INV-7")), home.sessions)
    draft = run_next(capsys, saved(of_today(sample("r142-pass")), tmp_path))
    assert (draft.head.previous_certificate, draft.instrument.inventory_number) == ("OLD-7", "INV-7")
    assert draft.instrument.year == 2011


@pytest.mark.parametrize("like", [sample("r142-pass"), of_today(sample("r142-pass"))], ids=("old", "today"))
def test_a_serial_is_on_a_visit_once(like, home, tmp_path, capsys):
    path = saved(like, tmp_path)
    first, second = (run_next(capsys, path, serial) for serial in ("a-1", "a-2"))
    assert first.on_visit.id == second.on_visit.id
    assert len({like.head.number, first.head.number, second.head.number}) == 3
    for serial in (" A-1 ", like.instrument.serial, " "):
        code, out, err = poverka(capsys, "next", path, "--serial", serial)
        assert (code, out) == (2, "") and ("already has a session" in err or "is empty" in err)
    discard_draft(next(home.sessions.glob("*a-1.toml")), home)
    run_next(capsys, path, "a-1")
    assert [listed.serial for listed in all_visits(home)[0][0].instruments][-2:] == ["a-1", "a-2"]


def test_an_expired_standard_is_renewed_from_the_register_or_else_named(home, tmp_path, capsys):
    eve = date.today() - timedelta(days=1)
    like = changed(
        on_day(sample("r142-pass"), eve),
        standards__water__valid_until=eve,
        standards__toluene__valid_until=eve,
    )
    renewed = {**like.standards["water"], "certificate": "C-NEW", "valid_until": date(2099, 1, 1)}
    save_register(home, {"water": renewed})
    _, out, err = poverka(capsys, "next", saved(like, tmp_path), "--serial", "2")
    draft = load(out.strip())
    assert (draft.standard("water").certificate, draft.conditions) == ("C-NEW", ())
    assert "Toluene" in err and "water" not in err


@pytest.mark.parametrize(("answer", "value", "outcome"), [(1, "1.33400", "fail"), (2, "1.33299", "pass")])
def test_a_changed_certified_value_holds_the_others_back_until_each_is_asked(
    home, clock, answer, value, outcome
):
    day = Day(home, clock, [room("08:50", "20.1")])
    done, later = day.work("A", "09:00", "09:30"), day.next("B", "09:40")
    day.edit(later, "09:45", {("standards", "water", "value"): Decimal("1.33400")})

    def state():
        return list(survey(day.visit, day.archive, {}))[1]

    assert not state().ready and "other values" in str(state().why) and verdict(done) == "pass"
    app = App(home, done).until("1.33299 → 1.33400").press(*[DOWN] * answer, ENTER)
    if app.shell.top is not app.work:
        app.enter("Certificate misread")
    app.close()
    assert (str(load(done).get("standards", "water", "value")), verdict(done)) == (value, outcome)
    assert "other values" not in str(state().why)


def test_a_standard_that_comes_later_is_no_new_point_of_a_finished_instrument(home, clock):
    day = Day(home, clock, [room("08:50", "20.1")])
    done, later = day.work("A", "09:00", "09:30"), day.next("B", "09:40")
    extra = {
        **day.source.standards["water"],
        "name": "Isooctane",
        "certificate": "C-9",
        "value": Decimal("1.39145"),
    }
    day.edit(later, "09:45", {("standards", "isooctane"): extra})
    assert "isooctane" in day.visit.standards and "isooctane" not in day.edit(done, "10:00").standards


def test_in_the_app_it_goes_on_to_the_preparation_and_a_known_serial_opens_its_session(home, clock):
    day = Day(home, clock, [room("08:50", "20.1")])
    app = App(home, day.first).press(ctrl("n")).enter("77")
    assert (app.session.instrument.serial, app.work.page.id, len(app.session.conditions)) == (
        "77",
        "preparation",
        1,
    )
    app.enter("y", "", "", "")
    assert (app.session.setup["warm_up_minutes"], app.session.setup["acclimatised_hours"]) == (40, 18)
    app.press(ctrl("n")).enter("004217").until("on the visit already")
    assert app.work.draft.path == day.first and len(app.shell.modes) == 3
    app.close()


def test_a_day_that_is_typed_in_from_paper_keeps_its_date_and_its_room(home):
    eve = date.today() - timedelta(days=3)
    app = App(
        home,
        saved(
            on_day(sample("r142-pass"), eve).put(("date",), date.today()).put(("series",), None),
            home.sessions,
        ),
    )
    app.work.go_to(("date",))
    app.enter(eve.isoformat()).press(ctrl("n")).enter("77", "y")
    assert (app.session.head.date, app.session.instrument.serial, len(app.session.conditions)) == (
        eve,
        "77",
        2,
    )
    app.close()
