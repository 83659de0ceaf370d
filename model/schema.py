"""The keys that every session has, whatever its procedure."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from ..calc.immutable import replace
from .field import POSITIVE, Bounds, Choice, Field, FieldType
from .message import msg
from .profile import Profile, Step

FORMAT = 2  # the newest; a session says the oldest that can hold it
CALIBRATION = "calibration"
KINDS = ("initial", "periodic", "in-service", CALIBRATION)
ROLES = ("reference", "climate", "balance", "goniometer", "primary")
# How ФГИС «Аршин» lists a means of verification.
REGISTRY_KINDS = ("primary-standard", "standard", "reference-material", "instrument-standard", "instrument")
SITES = ("laboratory", "customer", "laboratory-branch", "customer-branch", "other")
_YEARS = Bounds(Decimal(1800), Decimal(2999))


def _field(key: str, type: FieldType = "text", *, name: str = "", **options: Any) -> Field:
    name = name or key.replace("_", "-")
    options.setdefault("required", False)
    return Field(key=key, type=type, label=msg(f"fields.{name}"), help=msg(f"fields.{name}-help"), **options)


def _choices(values: tuple[str, ...], area: str) -> tuple[Choice, ...]:
    return tuple(Choice(value, msg(f"{area}.{value}")) for value in values)


def recorded(type: FieldType, *keys: str) -> tuple[Field, ...]:
    """Keys that the program writes and no form shows."""
    return tuple(Field(key=key, type=type, label=msg("fields.recorded"), required=False) for key in keys)


@lru_cache(maxsize=64)
def head_fields(profile: Profile) -> tuple[Field, ...]:
    return (
        _field("kind", "choice", required=True, choices=_choices(profile.kinds, "common")),
        *_HEAD,
        _field(
            "interval_months",
            "integer",
            unit="months",
            accept=Bounds(Decimal(1), Decimal(1200)),
            ask=profile.interval_months is None and not profile.calibration,
            default=profile.interval_months,
        ),
        *(replace(f, ask=True, wanted=True) if f.key in profile.wanted else f for f in _HEAD_EXTRAS),
    )


_HEAD = (
    _field("number", required=True),
    _field("date", "date", required=True),
    _field("verifier", required=True),
    _field("organization", required=True),
)
SITE = _field("site", "choice", choices=tuple(Choice(site, msg(f"dcc.site-{site}")) for site in SITES))
_HEAD_EXTRAS = (
    _field("started", "date"),
    _field("after_repair", "bool"),
    _field("place"),
    _field("customer"),
    _field("checker"),
    _field("certificate_number"),
    _field("previous_certificate"),
    _field("remarks"),
    _field("supersedes"),
    SITE,
    _field("country"),
)
HEAD_WANTED = ("place", "customer", "checker")  # those that a procedure may ask for
HEAD_RECORDED = (
    *recorded("integer", "format"),
    *recorded("text", "procedure", "id", "supersedes_id", "supersedes_certificate"),
)

INSTRUMENT = (
    _field("model", required=True),
    _field("serial", required=True),
    _field("manufacturer", required=True),
    _field("owner", required=True),
    _field("inventory_number"),
    _field("registry_number"),
    _field("year", "integer", accept=_YEARS),
)

DEFECT_NOTE = _field("note", name="defect")
DEFECT = (
    Field(key="items", type="text", label=msg("fields.failed-items"), required=False, count=1),
    DEFECT_NOTE,
)

TIME = _field("time", "time", required=True)
QUANTITIES = (
    _field("temperature", "number", unit="°C"),
    _field("humidity", "number", unit="%", accept=Bounds(Decimal(0), Decimal(100))),
    _field("pressure", "number", unit="kPa", accept=Bounds(Decimal(50), Decimal(120))),
    _field("voltage", "number", unit="V"),
    _field("frequency", "number", unit="Hz"),
)
VOID = _field("void")
RECORD_MARKS = (VOID, *recorded("bool", "simulated"), *recorded("text", "device"))

ROLE = _field("role", "choice", choices=_choices(ROLES, "common"), default="reference")
STANDARD = (
    _field("name", required=True, groundwork=True),
    _field("certificate", required=True, groundwork=True),
    _field("valid_until", "date", required=True, groundwork=True),
)
STANDARD_REGISTRY = (
    _field("serial", name="standard-serial"),
    _field("year", "integer", accept=_YEARS),
    _field("registry_kind", "choice", choices=_choices(REGISTRY_KINDS, "fields")),
    _field("registry_number", name="standard-registry-number"),
)

SERIES_MARKS = (
    VOID,
    *recorded("text", "id", "step"),
    *recorded("bool", "simulated", "as_found"),
    Field(key="times", type="time", label=msg("fields.time"), required=False, count=1),
)
SPECTRUM = (
    *recorded("text", "name", "sha256"),
    Field(key="reading", type="integer", label=msg("fields.recorded"), accept=POSITIVE),  # counted from 1
    Field(key="values", label=msg("fields.recorded"), count=1),
)

ON_VISIT = (
    *recorded("text", "id"),
    *(
        replace(field, count=1)
        for field in (*recorded("time", "worked"), *recorded("text", "room", "standards"))
    ),
)
LOG = (TIME, *recorded("text", "who", "action", "why", "typed", "device", "raw"))  # and at, old, new
CONFIRMED = (*recorded("text", "doubt"), TIME, *recorded("text", "who", "why"))
EVENT = (
    *recorded("text", "action", "who", "why", "inputs", "upload", "global_id"),
    *recorded("time", "time"),
    *recorded("integer", "order"),
)
ISSUED = (
    TIME,
    *recorded("text", "inputs", "events_hash", "withheld"),
    *recorded("text", "frozen.result", "frozen.protocol", "frozen.certificate"),
    *recorded("integer", "sealed_format"),
    *recorded("text", "by", "hash", "verdict", "version", "language"),
    *recorded("date", "valid_until"),
    *recorded("bool", "in_doubt", "withhold_log"),
    Field(key="papers", type="text", label=msg("fields.recorded"), count=1),
    *recorded(
        "text",
        *(
            f"heading.{key}"
            for key in ("organization", "address", "accreditation", "head_title", "head", "order")
        ),
        "heading.country",
        "heading.logo",  # base64
    ),
)
REGISTRY = (
    _field("record_number"),
    _field("sign_cipher"),
    _field("sticker_number"),
    _field("mark_in_passport", "bool"),
    _field("mark_on_instrument", "bool"),
    _field("type_number", name="registry-number"),
    _field("modification"),
    *QUANTITIES[:3],
)
# Those that papers print. A seal covers them, and `standards`.
PRINTED_REGISTRY = ("record_number", "sticker_number", "type_number", "modification")


def standard_fields(profile: Profile, role: str) -> tuple[Field, ...]:
    own = profile.roles[role].fields if role in profile.roles else ()
    choices = tuple(Choice(name, known.label) for name, known in profile.roles.items())
    return (*STANDARD, *own, replace(ROLE, choices=choices), *STANDARD_REGISTRY)


def unknown_step(profile: Profile) -> Step:
    """Stand in for the step of a draft's series that names none."""
    choices = tuple(Choice(step.id, step.title) for step in profile.steps.values())
    return Step(
        id="", title=msg("fields.step"), fields=(_field("step", "choice", required=True, choices=choices),)
    )
