"""Customers and instrument types are remembered from the archive."""

from decimal import Decimal

from poverka.lab.archive.archive import Archive
from poverka.lab.archive.remembered import customers, instrument_types, type_of, type_setup
from support.cases import case
from support.records import changed, sealed, store


def entries_of(home, *sessions):
    for number, session in enumerate(sessions):
        session = session if session.issued else changed(session, number=f"N-{number}")
        store(home.sessions / f"{number}.toml", session, saved=number)
    archive = Archive(home)
    archive.refresh()
    return archive.entries


def of_type(model, maker, number=None, **more):
    keys = {"instrument__model": model, "instrument__manufacturer": maker}
    return changed(case("r142-pass"), **keys, instrument__registry_number=number, **more)


def test_a_type_gathers_what_its_sessions_know(home):
    registered = of_type("RX 100", None, registry__type_number="12345-20")
    entries = entries_of(home, registered, of_type("rx-100", "Optics"))
    known = type_of(entries, "RX100")
    assert (known.manufacturer, known.registry_number) == ("Optics", "12345-20")
    assert type_of(entries, "RX100", "Another maker") is None and type_of(entries, "") is None


def test_a_model_with_two_approvals_is_not_guessed(home):
    entries = entries_of(home, of_type("A", "One", "1-10"), of_type("A", "One", "2-20"), of_type("A", "Two"))
    assert len(instrument_types(entries)) == 3
    assert type_of(entries, "A", "One") is None and type_of(entries, "A", "two").registry_number == ""


def test_an_issued_set_up_goes_before_a_later_drafts(home):
    first = sealed(of_type("A", "One", setup__mpe=Decimal("0.00020")))
    entries = entries_of(home, first, of_type("A", "One", setup__mpe=Decimal(5)))
    assert str(type_setup(type_of(entries, "A"), first.profile)["mpe"]) == "0.00020"
    assert type_setup(type_of(entries, "A"), case("trm-pass").profile) == {}


def test_a_customer_counts_once_a_session(home):
    both = changed(case("r142-pass"), instrument__owner="Mill", customer="Mill")
    assert customers(entries_of(home, both, changed(both, customer="Agent"))) == {"Mill": 2, "Agent": 1}
