"""A small archive for the office's tests."""

from datetime import date, timedelta

from support.cases import case
from support.records import changed, on_day, sealed, store


def fill_office(home):
    """Three issued sessions, of which the first has run out and the third is registered; and a draft."""
    rows = [
        ("A", date(2025, 3, 1), "Plant 1", "Ivanov", -5),
        ("B", date(2026, 2, 28), "Plant 12", "A. Orlova", 300),
        ("C", date(2026, 3, 1), "Plant 1", "Ivanov", 500),
        ("D", date(2026, 3, 2), "Plant 12", "A. Orlova", None),
    ]
    paths = []
    for name, day, owner, verifier, days_left in rows:
        session = changed(on_day(case("r142-pass"), day), number=f"№{name}", verifier=verifier)
        session = changed(session, instrument__owner=owner, instrument__serial=f"S-{name}")
        if name == "C":
            session = changed(session, registry__record_number="100200300")
        if days_left is not None:
            session = sealed(session, valid_until=date.today() + timedelta(days_left))
        paths.append(store(home.sessions / f"{name}.toml", session))
    return paths
