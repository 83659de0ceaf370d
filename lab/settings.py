"""The lab's settings, entered once."""

import os
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import Any

from ..model.field import Bounds, Choice, Field, FieldType, Table
from ..model.home import Home
from ..model.message import msg
from ..model.schema import recorded
from ..papers.exchange.cipher import check_cipher
from ..papers.exchange.countries import country_code
from ..papers.labels.stock import parse_sheet, parse_size
from ..papers.signing.command import command_words
from ..sessions.shared_file import changing, load_shared, put_keys
from ..sessions.tables import listed_tables, typed_table
from .numbering import check_pattern

LANGUAGE_CHOICES = (Choice("en", "English"), Choice("ru", "Русский"), Choice("zh", "中文"))
_PATHS = ("logo", "font", "signing_key", "token_module", "trusted_root")


def _field(key: str, type: FieldType = "text", **options: Any) -> Field:
    name = key.replace("_", "-")
    return Field(
        key=key, type=type, label=msg(f"lab.{name}"), help=msg(f"lab.{name}-help"), required=False, **options
    )


DUE_DAYS = _field("due_days", "integer", default=60, accept=Bounds(Decimal(1), Decimal(3660)))
SETTINGS = (
    _field("language", "choice", choices=LANGUAGE_CHOICES),
    _field("paper_language", "choice", choices=LANGUAGE_CHOICES),
    _field("organization"),
    _field("address"),
    _field("accreditation"),
    _field("verifiers"),
    _field("head_title"),
    _field("head"),
    _field("logo"),
    _field("order"),
    _field("sign_cipher"),
    _field("prefix"),
    _field("number_pattern", default="{prefix}{year}-{n:03}"),
    _field(
        "theme",
        "choice",
        choices=tuple(Choice(n, msg(f"lab.{n}")) for n in ("terminal", "light")),
        default="terminal",
    ),
    _field("room_interval", "integer", unit="min", default=15, accept=Bounds(Decimal(1), Decimal(1440))),
    _field("font"),
    _field("country"),
    _field("label_size", default="58x40"),
    _field("label_sheet", default="roll"),
    _field(
        "approval",
        "choice",
        choices=tuple(Choice(n, msg(f"review.needs-{n}")) for n in ("none", "checker", "head", "both")),
        default="none",
    ),
    _field("withhold_log", "bool"),
    _field("signing_key"),
    _field("token_module"),
    _field("trusted_root"),
    _field("sign_command"),
    _field("verify_command"),
    DUE_DAYS,
)
# Who a verifier is to Росаккредитация. The first key is the name that sessions give.
EMPLOYEE = (
    Field(key="name", type="text", label=msg("fields.verifier")),
    _field("last_name"),
    _field("first_name"),
    _field("snils"),
)


def load_settings(home: Home) -> dict[str, Any]:
    """Return what has been set; `setting` adds the defaults."""
    return load_shared(home.settings, _typed)


def changing_settings(home: Home) -> AbstractContextManager[dict[str, Any]]:
    """Yield the file's tables as they are now, to be changed in place."""
    return changing(home.settings, _typed)


def _typed(tables: Table) -> dict[str, Any]:
    employees = listed_tables(lambda raw, place: typed_table(raw, EMPLOYEE, place), limit=1000)
    inner = {"compared": listed_tables(_compared, limit=1000), "employees": employees}
    return typed_table(tables, SETTINGS, inner=inner)


def _compared(raw: Any, place: str) -> dict[str, Any]:
    fields = (*recorded("text", "procedure", "limits", "by", "text"), *recorded("date", "date"))
    return typed_table(raw, fields, place)


def checked_settings(settings: Table) -> dict[str, Any]:
    """Return newly typed settings as they are to be saved, or refuse them."""
    check_pattern(setting(settings, "number_pattern"))
    check_cipher(settings.get("sign_cipher", ""))
    parse_size(setting(settings, "label_size"))
    parse_sheet(setting(settings, "label_sheet"))
    for key in ("sign_command", "verify_command"):
        if key in settings:
            command_words(settings[key])
    # Papers are written from other folders than this one.
    named = (key for key in _PATHS if key in settings)
    paths = {key: os.path.abspath(os.path.expanduser(settings[key])) for key in named}  # noqa: PTH100, PTH111
    country = {"country": country_code(settings["country"])} if "country" in settings else {}
    return {**settings, **paths, **country}


def save_settings(home: Home, changes: Table) -> None:
    """Set these keys, or remove those that are None. The others stay as the file has them now."""
    with changing_settings(home) as tables:
        put_keys(tables, changes)


def setting(settings: Table, key: str) -> Any:
    return settings.get(key) or next(field.default for field in SETTINGS if field.key == key)


def verifiers(settings: Table) -> list[str]:
    return [name.strip() for name in settings.get("verifiers", "").split(";") if name.strip()]
