"""The typed records say what the schema says, and leave the file's tables alone."""

from dataclasses import fields
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

from poverka import api
from poverka.model import records, schema

TESTS = Path(__file__).parent.parent
SAMPLE = api.load(TESTS.parent / "sample_sessions" / "r142-pass.toml")
TYPES = {"text": str, "choice": str, "integer": int, "number": Decimal, "bool": bool, "date": date}
TYPES |= {"time": datetime}
ISSUE_TABLES = ("heading", "frozen", "registry")

# Each record, its fields in the schema, and its keys that hold something other than a field's value.
DECLARED = [
    (records.Head, (*schema.HEAD_RECORDED, *schema.head_fields(SAMPLE.profile)), ()),
    (records.Instrument, schema.INSTRUMENT, ()),
    (records.Standard, (*schema.STANDARD, schema.ROLE, *schema.STANDARD_REGISTRY), ()),
    (records.RoomRecord, (schema.TIME, *schema.QUANTITIES, *schema.RECORD_MARKS), ()),
    (records.LogEntry, schema.LOG, ("at", "old", "new")),
    (records.Event, schema.EVENT, ("registry",)),
    (records.Issue, [field for field in schema.ISSUED if len(field.path) == 1], ISSUE_TABLES),
    (records.Frozen, [field for field in schema.ISSUED if field.path[0] == "frozen"], ()),
    (records.LabHeading, [field for field in schema.ISSUED if field.path[0] == "heading"], ()),
    (records.Registry, schema.REGISTRY, ("standards",)),
]


@pytest.mark.parametrize(("record", "declared", "inner"), DECLARED, ids=[row[0].__name__ for row in DECLARED])
def test_a_record_has_the_keys_and_types_of_the_schema(record, declared, inner):
    assert {field.name for field in fields(record)} == {*(field.path[-1] for field in declared), *inner}
    hints = get_type_hints(record)
    for field in declared:
        hint = hints[field.path[-1]]
        assert TYPES[field.type] in (hint, *get_args(hint)), field.key


def test_records_give_back_the_tables_of_a_stored_session():
    stored = (TESTS / "records" / "stored-by-1.0").rglob("*.toml")
    (session,) = [api.load(path) for path in stored if "[issued]" in path.read_text(encoding="utf-8")]

    assert session.issue.table() == session.data["issued"]
    assert session.instrument.table() == session.data["instrument"]
    assert session.registry.table() == session.data.get("registry", {})
    assert [entry.table() for entry in session.log_entries] == session.data["log"]
    assert [record.table() for record in session.room_records] == session.data["conditions"]
    assert session.with_head(session.head).data == session.data


def test_a_logged_zero_or_no_is_kept():
    assert records.LogEntry(old=Decimal(0), new=False).table() == {"old": 0, "new": False}
