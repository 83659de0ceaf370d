"""Validates the installed copy, offline: the standards' worked examples, then the reference cases."""

import json
import math
import platform
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal, localcontext
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from ...calc.exact import WORKING
from ...engine.assess import assess
from ...engine.catalog import PROFILES
from ...model.comparison import Comparison, Section, SelfTest
from ...model.message import UserError, msg
from ..session_files import load
from . import own
from .checksum import checksum, installed_files
from .worked import WORKED

LEAST_CASES = 45
_ABSENT = "—"


def selftest() -> SelfTest:
    """Run every comparison. An exception in one section is a disagreement, and the rest still run."""
    names = sorted(_cases())
    enough = Comparison(msg("selftest.case-count"), f"≥ {LEAST_CASES}", len(names), len(names) >= LEAST_CASES)
    sections = (
        *(_section(title, compare) for title, compare in WORKED),
        _section(msg("selftest.gauge"), own.gauge),
        Section(msg("selftest.installed"), (enough,)),
        *(_section(name, partial(_case, name), case=True) for name in names),
        *(_section(msg("selftest.retold", case=n), partial(_retold, n), case=True) for n in own.RETOLD),
    )
    return SelfTest(datetime.now().astimezone(), _versions(), checksum(installed_files()), sections)


def _section(title: object, compare: Callable[[], Iterable[Comparison]], *, case: bool = False) -> Section:
    done: list[Comparison] = []
    try:
        with localcontext(WORKING):
            for comparison in compare():
                done.append(comparison)
    except Exception as error:  # a damaged copy may raise anything
        said = error.message if isinstance(error, UserError) else f"{type(error).__name__}: {error}"
        done.append(Comparison(msg("selftest.exception"), _ABSENT, said, False))
    return Section(title, tuple(done), case)


def _cases() -> dict[str, Path]:
    """Return each case's folder by its name; either of its two files shows that it should be there."""
    return {
        path.stem: path.parent for kind in ("toml", "json") for path in PROFILES.glob(f"*/cases/*.{kind}")
    }


def _expected(name: str) -> dict[str, Any]:
    return json.loads((_cases()[name] / f"{name}.json").read_text(encoding="utf-8"))


def _case(name: str) -> Iterator[Comparison]:
    expected, obtained = _expected(name), assess(load(_cases()[name] / f"{name}.toml")).to_json()
    wanted, verdict = expected["verdict"], obtained["verdict"]
    yield Comparison(
        msg("selftest.verdict"), msg(f"common.{wanted}"), msg(f"common.{verdict}"), wanted == verdict
    )
    until = expected["valid_until"], obtained["valid_until"]
    if any(until):
        yield Comparison(
            msg("selftest.until"), until[0] or _ABSENT, until[1] or _ABSENT, until[0] == until[1]
        )
    for what, status, clauses in (
        (msg("selftest.clauses"), wanted, expected["clauses"]),
        (msg("selftest.warnings"), "warning", expected["warnings"]),
    ):
        if clauses:
            named = sorted({found["clause"] for found in obtained["findings"] if found["status"] == status})
            yield Comparison(what, clauses, named or _ABSENT, set(clauses) <= set(named))
    yield from _figures("", expected["summary"], obtained["summary"])
    for series, figures in expected["figures"].items():
        yield from _figures(f"{series}: ", figures, obtained["figures"].get(series, {}))


def _retold(name: str) -> Iterator[Comparison]:
    session = own.retold(load(_cases()[name] / f"{name}.toml"), own.RETOLD[name])
    expected, obtained = _expected(name)["figures"], assess(session).to_json()["figures"]
    for series in (table["id"] for table in session.series):
        yield from _figures(f"{series}: ", expected[series], obtained.get(series, {}))


def _figures(prefix: str, expected: Mapping[str, Any], obtained: Mapping[str, Any]) -> Iterator[Comparison]:
    """None stands for infinity. k_dof has the wider tolerance of a value that may be read from a table."""
    for name, wanted in expected.items():
        value = obtained.get(name, math.nan)
        if wanted is None or value is None or math.isnan(value):
            gap = 0.0 if wanted == value else math.inf
        else:
            share = 2e-3 if name == "k_dof" else 1e-6
            gap = abs(value - wanted) / max(share * max(abs(value), abs(wanted)), 1e-12)
        yield Comparison(prefix + name, _shown(wanted), _shown(value), gap <= 1, gap)


def _shown(value: float | None) -> object:
    if value is None:
        return Decimal("Infinity")
    return _ABSENT if math.isnan(value) else Decimal(f"{value:.9g}")


def _versions() -> tuple[tuple[str, str], ...]:
    def version(package: str) -> str:
        try:
            return metadata.version(package)
        except metadata.PackageNotFoundError:
            return _ABSENT

    return (
        ("poverka", version("poverka")),
        ("Python", platform.python_version()),
        *((package, version(package)) for package in ("scipy", "numpy")),
        (platform.system(), f"{platform.release()} {platform.machine()}"),
    )
