"""Doubts about single inputs: outside their plausible range, or not of this instrument."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...calc.likeness import letters, may_be_one_person, same
from ...model.assessment import Finding
from ...model.field import Bounds, Field
from ...model.message import Quantity, msg
from ...model.session import Address, Session
from ..findings import named
from .guesses import doubt, rescaled

LONGEST_INTERVAL = 120  # months
LONGEST_VALIDITY = 100  # years; a far date such as 2099 is a usual way to say “no expiry”
USUAL_K = Bounds(Decimal(1), Decimal(4))
_ACCURACIES = ("uncertainty", "error", "relative_error")


def implausible(
    field: Field, value: Decimal, bounds: Bounds, owner: object, clause: str, address: Address
) -> Finding:
    shown = field.worded(value)
    message = msg("doubts.unusual", what=named(owner, field), value=shown, bounds=bounds.worded(field.unit))
    guess = rescaled(field, value, bounds.__contains__) if field.type != "range" else None
    if guess is None:
        return doubt("unusual", clause, message, address)
    mended = int(guess[0]) if field.type == "integer" else guess[0]
    return doubt("unusual", clause, message, address, (address, mended), meant=guess[1])


def doubt_head(session: Session) -> Iterator[Finding]:
    profile, head, instrument = session.profile, session.head, session.instrument
    if head.interval_months and head.interval_months > LONGEST_INTERVAL:
        message = msg("doubts.interval", months=Quantity(head.interval_months, "months"))
        yield doubt("unusual", profile.interval_clause or profile.clause, message, ("interval_months",))
    if head.date and instrument.year and instrument.year > head.date.year:
        message = msg("doubts.made-later", year=str(instrument.year), day=head.date)
        yield doubt("time", profile.clause, message, ("instrument", "year"))
    checker, verifier = head.checker or "", head.verifier or ""
    if letters(checker) and (same(checker, [verifier]) or may_be_one_person(checker, verifier)):
        yield doubt("person", profile.clause, msg("doubts.own-checker", name=checker), ("checker",))
    model = instrument.model and instrument.model.strip()
    if model and profile.models and not any(_is_model(model, own) for own in profile.models):
        message = msg("doubts.model", model=model, own=profile.models[0])
        yield doubt("model", profile.clause, message, ("instrument", "model"))


def _is_model(model: str, own: str) -> bool:
    """The maker's name may stand before it and other words after it, but TRM-30 is no TRM-3."""
    words = model.split()[:20]
    return any(letters(" ".join(words[:end])).endswith(letters(own)) for end in range(1, len(words) + 1))


def doubt_standards(session: Session, names: Sequence[str], declared: set[str]) -> Iterator[Finding]:
    """What holds for any certificate. The procedure gives its own plausible range for the keys `declared`."""
    clause, day, tables = session.profile.standards.clause, session.head.date, session.standards
    for name in names:
        standard, table = session.standard(name), tables[name]
        fields = {f.key: f for f in session.profile.roles[standard.role].fields if f.type == "number"}
        owner = standard.name or name
        until = table.get("valid_until")
        if day and until and until.year - day.year > LONGEST_VALIDITY:
            message = msg("doubts.valid-too-long", what=owner, until=until)
            yield doubt("unusual", clause, message, ("standards", name, "valid_until"))
        if "k" in fields.keys() - declared and "k" in table and table["k"] not in USUAL_K:
            yield implausible(fields["k"], table["k"], USUAL_K, owner, clause, ("standards", name, "k"))
        given = [key for key in _ACCURACIES if key in fields and key in table]
        # A limit of error may be all in its absolute part, or all in its relative one.
        limits = [key for key in given if key != "uncertainty"]
        for group in (limits, [key for key in given if key == "uncertainty"]):
            if group and not any(table[key] for key in group) and declared.isdisjoint(group):
                message = msg("doubts.perfect", what=named(owner, fields[group[0]]))
                yield doubt("perfect", clause, message, ("standards", name, group[0]))
