from datetime import datetime, timedelta, timezone
from decimal import Decimal

import pytest

from poverka.model.edit import Edit, apply
from support.cases import case

WHEN = datetime(2026, 3, 12, 14, 5, tzinfo=timezone(timedelta(hours=3)))


@pytest.fixture
def change():
    """Apply edits as the app does, each given as (address, new value, other attributes of the Edit)."""

    def change(session, *edits):
        for address, new, options in edits:
            session = apply(session, Edit(address, session.get(*address), new, **options), when=WHEN)
        return session

    return change


@pytest.fixture
def eventful(change):
    """An R 142 session in which everything has happened that a protocol must tell of."""
    session = case("r142-measured-again")
    water = ("series", "water", "readings")
    session = session.put(water, session.get(*water)[:3]).put(("conditions", 1, "pressure"), None)
    spare = {"id": "spare", "step": "index", "standard": "toluene", "readings": [Decimal("1.49600")]}
    session = session.put(("series", "spare"), spare).put(("series", "water-first", "as_found"), True)
    return change(
        session.put(("conditions", 1, "device"), "Sensor 7").put(("remarks",), "Seal 12 renewed."),
        ((*water, 3), Decimal("1.33304"), {"source": "device", "device": "Meter 9"}),
        ((*water, 4), Decimal("1.33309"), {"source": "device", "device": "Meter 9"}),
        ((*water, 4), Decimal("1.33302"), {"why": "Misread"}),
        (("conditions", 1, "pressure"), Decimal("101.058"), {"typed": "758 mmHg"}),
        (("setup", "range"), [Decimal("1.33"), Decimal("1.51")], {}),
        (("series", "spare"), None, {"why": "Started twice"}),
        (("supersedes",), "2026-001", {}),
        (("after_repair",), True, {}),
    )
