"""What was verified, with what, and in what room."""

from collections.abc import Iterator, Sequence

from ...model import schema
from ...model.field import Field, Table
from ...model.message import Quantity, joined, msg
from ...model.records import RoomRecord, Standard
from ...model.session import Address, is_live, role_of
from ...wording.reasons import as_reason
from ..blocks import LEFT, Block, Cell, Facts, Grid, Heading, Letterhead
from ..form import Section, names_shown
from ..record import Record, head_cells
from .corrections import correction_tables

_BLANK_RECORDS = 3
_BLANK_STANDARDS = 8


def letterhead(record: Record) -> Letterhead:
    heading = record.heading
    number = heading.accreditation
    lines = (heading.address, number and msg("papers.accreditation", number=number))
    return Letterhead(record.say(heading.organization), [record.say(line) for line in lines if line])


def facts(record: Record, fields: Sequence[Field], base: Address, *keys: str) -> Iterator[tuple[str, str]]:
    """Yield the named fields. One that is optional and not recorded is left out, except on a worksheet."""
    table = record.session.get(*base) or {}
    for key in keys:
        field = next(field for field in fields if field.key == key)
        value = field.value_in(table)
        if value is not None or field.required or record.blank:
            yield record.say(field.label), record.entry(field, value, (*base, key), unit=True, gap=" ")


def head_facts(record: Record, *keys: str) -> Iterator[tuple[str, str]]:
    return facts(record, schema.head_fields(record.profile), (), *keys)


def instrument_facts(record: Record, *keys: str) -> Iterator[tuple[str, str]]:
    return facts(record, schema.INSTRUMENT, ("instrument",), *keys)


def registry_facts(record: Record, *keys: str) -> Iterator[tuple[str, str]]:
    return facts(record, schema.REGISTRY, ("registry",), *keys)


def kind_fact(record: Record) -> tuple[str, str]:
    kind, repaired = record.session.head.kind, record.session.head.after_repair
    parts = (kind and msg(f"common.{kind}"), msg("papers.after-repair") if repaired else None)
    return record.text("fields.kind"), record.say(tuple(filter(None, parts))) or record.nothing


def organization_fact(record: Record) -> Iterator[tuple[str, str]]:
    """The heading names the lab, unless it was issued with another name than the session's."""
    if record.session.head.organization != record.heading.organization and not record.blank:
        yield from head_facts(record, "organization")


def type_number_fact(record: Record) -> Iterator[tuple[str, str]]:
    session = record.session
    number = session.instrument.registry_number or session.registry.type_number
    if number or record.blank:
        yield record.text("fields.registry-number"), record.say(number)


def scope_fact(record: Record) -> Iterator[tuple[str, str]]:
    """Only a pass shows that the whole of the scope was measured."""
    if record.assessment.scope:
        key = "papers.scope" if record.assessment.verdict == "pass" else "papers.scope-requested"
        yield record.text(key), "\n".join(map(record.say, record.assessment.scope))


def replaces_fact(record: Record) -> Iterator[tuple[str, str]]:
    head = record.session.head
    if not head.supersedes:
        return
    if record.session.correction is None:  # made by hand or by 1.0: the old certificate's number is not known
        replaced = record.text("papers.replaced", number=head.supersedes)
    else:
        number = head.supersedes_certificate or head.supersedes
        replaced = record.text("papers.replaced-number", number=number, protocol=head.supersedes)
    yield record.text("papers.replaces"), replaced


def _correction_fact(record: Record) -> Iterator[tuple[str, str]]:
    begun = record.session.correction
    if begun and begun.why:
        yield record.text("papers.correction-reason"), record.say(as_reason(begun.why))


def particulars(record: Record) -> Facts:
    on_worksheet = () if record.profile.calibration else ("interval_months",)
    last = on_worksheet if record.blank else ("supersedes",)
    pairs = [
        (record.text("papers.instrument"), record.say(record.profile.instrument)),
        *instrument_facts(record, "model", "serial", "inventory_number"),
        *type_number_fact(record),
        *instrument_facts(record, "year"),
        *(() if record.blank else registry_facts(record, "modification")),
        *instrument_facts(record, "manufacturer", "owner"),
        *head_facts(record, "customer", "place"),
        kind_fact(record),
        *head_facts(record, "started", "date", "certificate_number", "previous_certificate"),
        *head_facts(record, *last),
        *_correction_fact(record),
        *organization_fact(record),
        (record.text("papers.procedure"), record.say(record.profile.document)),
        *scope_fact(record),
    ]
    return Facts(pairs)


def standard_name(record: Record, name: str, separator: str) -> str:
    added = Standard.of(record.session.registry.standards.get(name))
    standard = added.filled_from(record.session.standard(name))
    serial, number = standard.serial, standard.registry_number
    if standard.registry_kind and record.words.language == "zh":  # the number is in Russia's registry
        number = None
    parts = (
        serial and msg("papers.serial", number=serial),
        number and msg("papers.registered", number=number),
    )
    return record.say(joined(record.standard(name), tuple(filter(None, parts)) or None, separator=separator))


def standards(record: Record, section: Section) -> Iterator[Block]:
    tables = standards_used(record)
    own = [
        field
        for field in record.profile.reference
        if field.type != "corrections"
        if any(field.value_in(_as_reference(record, table)) is not None for table in tables.values())
        or (record.blank and (field.required or field.ask))
    ]
    fields = (*schema.STANDARD[1:], *own)
    listed = sorted(tables.items(), key=lambda item: role_of(item[1]) != "reference")
    if record.blank:
        listed = [("", {"role": role}) for role in _described_roles(record)]
    labels = [record.label(field.label, field.unit) for field in (schema.STANDARD[0], *fields)]
    for index, field in enumerate(fields, 1):
        if limits := record.limits(field, unit=False):
            labels[index] += f" ({limits})"
    if not own and any(role_of(table) in _described_roles(record) for _, table in listed):
        labels.append(record.text("fields.role"))
    spare = _BLANK_STANDARDS - min(len(listed), _BLANK_STANDARDS // 2) if record.blank else 0
    rows = [[Cell(left=True), *[Cell()] * (len(labels) - 1)]] * spare
    for name, table in listed:
        values = _as_reference(record, table)
        cells = [record.cell(f, f.value_in(values), ("standards", name, *f.path)) for f in fields]
        title, role = standard_name(record, name, "\n"), _role_note(record, name, table)
        if any(field.value_in(values) is not None for field in own):
            if role_of(table) in _described_roles(record):
                title += "\n" + role
        elif len(labels) > 3 and (role_of(table) != "reference" or not own):
            cells[2:] = [Cell(role, "note"), *[LEFT] * (len(labels) - 4)]
        rows.append([Cell(title, left=True), *cells])
    if rows:
        yield from (Heading(record.text("papers.standards")), Grid([head_cells(labels)], rows))
        yield from correction_tables(record, tables)


def certificates_of_standards(record: Record) -> Iterator[Grid]:
    fields, standards = schema.STANDARD[1:], record.session.standards
    rows = [
        [
            Cell(standard_name(record, name, ", "), left=True),
            *(Cell(record.say(standards[name].get(field.key)) or record.nothing) for field in fields),
        ]
        for name in record.assessment.standards_in_use
    ]
    if rows:
        yield Grid(
            [head_cells([record.text("papers.standards"), *(record.say(f.label) for f in fields)])], rows
        )


def standards_used(record: Record) -> dict[str, Table]:
    """Those of a voided series too."""
    session, used = record.session, set(record.assessment.standards_in_use)
    for table in session.series:
        used.update(name for ref in session.step_of(table).standard_refs for name in ref.names_in(table))
    return {name: table for name, table in session.standards.items() if name in used}


def _described_roles(record: Record) -> list[str]:
    """Return the roles that the procedure has added, or has given values of their own."""
    roles = record.profile.roles.items()
    return [name for name, role in roles if name != "reference" and (role.fields or name not in schema.ROLES)]


def _as_reference(record: Record, table: Table) -> Table:
    """Leave out the values of another role, which may be called as a reference's are."""
    role = role_of(table)
    others = [] if role == "reference" else [field.path[0] for field in record.profile.roles[role].fields]
    return {key: value for key, value in table.items() if key not in others}


def _role_note(record: Record, name: str, table: Table) -> str:
    role = record.profile.roles[role_of(table)]
    lines = [record.say(role.label)]
    for field in (field for field in role.fields if field.type != "corrections"):
        value, limits = field.value_in(table), record.limits(field)
        value = field.default if value is None else value
        if record.blank:
            text = record.say(Quantity("_" * 8, field.unit))
        elif value is not None:
            text = record.entry(field, value, ("standards", name, *field.path), unit=True, gap=" ")
        else:
            continue
        lines.append(record.text("common.at", place=field.label, cause=text + (limits and f" ({limits})")))
    return "\n".join(lines)


def room_fields(record: Record) -> list[Field]:
    recorded = {key for table in record.session.conditions for key in table}
    return [field for field in record.profile.room.quantities if field.required or field.key in recorded]


def room(record: Record, section: Section) -> Iterator[Block]:
    fields, entries = room_fields(record), record.session.room_records
    labels = [record.text("fields.time"), *(record.label(field.label, field.unit) for field in fields)]
    limits = [record.text("papers.required"), *(record.limits(f, unit=False) or "—" for f in fields)]
    rows = [_room_cells(record, index, fields) for index in range(len(entries))]
    notes = [_room_note(record, entry) for entry in entries]
    if any(notes):
        labels.append(record.text("papers.note"))
        limits.append("")
        rows = [[*row, Cell(note, left=True)] for row, note in zip(rows, notes, strict=True)]
    required = [[Cell(text, "note") for text in limits]] if set(limits[1:]) - {"—", ""} else []
    yield Heading(record.text("papers.conditions"))
    if record.blank:
        yield Grid([head_cells(labels), *required], [[Cell()] * len(labels)] * _BLANK_RECORDS)
    else:
        yield Grid([head_cells(labels)], [*rows, *required])


def _room_cells(record: Record, index: int, fields: Sequence[Field]) -> list[Cell]:
    table = record.session.conditions[index]
    cells = [record.cell(f, table.get(f.key), ("conditions", index, f.key)) for f in (schema.TIME, *fields)]
    return cells if is_live(table) else [Cell(cell.text, "note") for cell in cells]


def _room_note(record: Record, entry: RoomRecord) -> str:
    device = entry.device and msg("papers.from-device", device=record.device(entry.device))
    void = entry.void and msg("papers.void-because", reason=as_reason(entry.void))
    return record.say(joined(void, device, separator="; "))


def setup(record: Record, section: Section) -> Iterator[Block]:
    """Show the parameters that no table of operations shows."""
    table = record.session.setup
    elsewhere = names_shown(record.form.protocol, "setup")
    pairs = []
    for field in record.profile.setup:
        value = field.value_in(table)
        if field.key in elsewhere or (value is None and not record.applies(field.when, table)):
            continue
        limits = record.limits(field, unit=not record.blank)
        if value is None:
            value = field.default
        if record.blank:
            label = record.label(field.label, field.unit) + (limits and f" ({limits})")
            pairs.append((label, _offer(record, field)))
        elif value is not None or record.applies(field.required, table):
            text = record.entry(field, value, ("setup", *field.path), unit=True, gap=" ")
            pairs.append((record.say(field.label), text + (limits and f"  ({limits})")))
    grids = list(_collections(record))
    if pairs or grids:
        yield Heading(record.text("papers.setup"))
    if pairs:
        yield Facts(pairs)
    yield from grids


def _offer(record: Record, field: Field) -> str:
    """Return the choices to ring on a worksheet."""
    choices = [True, False] if field.type == "bool" else [field.worded(c.value) for c in field.choices]
    return "  /  ".join(map(record.say, choices))


def _collections(record: Record) -> Iterator[Grid]:
    for collection in record.profile.collections:
        tables = record.session.named(f"setup.{collection.id}")
        if record.blank:
            tables = {name: {} for name in (*collection.names, "")}
        rows = [
            [
                Cell(record.say(name)),
                *(
                    record.cell(field, field.value_in(table), ("setup", collection.id, name, *field.path))
                    for field in collection.fields
                ),
            ]
            for name, table in tables.items()
        ]
        labels = [record.say(collection.noun), *(record.label(f.label, f.unit) for f in collection.fields)]
        if rows:
            yield Grid([head_cells(labels)], rows)
