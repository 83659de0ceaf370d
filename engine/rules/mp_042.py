"""The rules of МП 042.М4-16, section 8.4."""

import re
from decimal import Decimal
from typing import Any

from ...calc.rounding import to_place
from ...calc.statistics import mean, student
from ...model.assessment import Finding
from ...model.field import Bounds, Table
from ...model.message import msg
from ...model.profile import Step
from ...model.session import Session, is_live
from ..measurement import Measurement
from ..rule import Rule
from ..sheet import Sheet

TABLE_4 = {f"T-{n}": Decimal(v) for n, v in enumerate(("0.97", "0.79", "0.69", "0.17", "0.14"), 1)}
PRIMARY_THETA = Decimal("0.053")  # as 8.4.2.2 says, not Table 2's 0.012
RANGE = (Decimal("0.10"), Decimal("0.95"))
EARLIEST_SOFTWARE = (1, 4)


def _bound(series: Measurement, theta: Decimal) -> None:
    t = student(Decimal("0.95"), readings=len(series.column("readings")))
    series.composition("error_bound", s=series["s_mean"], theta=theta, t=t)


class Measure(Rule):
    """Formulas 2–8."""

    def prepare(self, series: Measurement) -> None:
        series.expected["readings"] = TABLE_4[series.need("measure")]

    def measure(self, series: Measurement) -> None:
        readings = series.column("readings")
        measured, listed = series.mean(readings, "ρ"), TABLE_4[series.need("measure")]
        series.figure("deviation", measured - listed, "{ρ_av} − {ρ_4}", {"ρ_4": listed})
        series.hold("deviation", Bounds.within(Decimal("0.1")), "8.4.1.16")
        series.spread("s_mean", readings, "ρ")
        _bound(series, PRIMARY_THETA)
        series.hold("error_bound", Bounds(high=Decimal("0.055")), "8.4.2.4")

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        sheet.largest("measures_error", sheet.having(step, "error_bound"), "error_bound")


class Instrument(Rule):
    """Formulas 9–16."""

    def propose(self, session: Session, table: Table, key: str) -> Any:
        """Pair the measures with the standards in falling order of reflectance."""
        if key != "standard" or "measure" not in table:
            return None
        values = {name: session.get("standards", name, "value") for name in session.names("standards")}
        ranked = sorted(
            (name for name in values if values[name] is not None), key=values.__getitem__, reverse=True
        )
        return (
            dict(zip(TABLE_4, ranked, strict=True))[table["measure"]] if len(ranked) == len(TABLE_4) else None
        )

    def prepare(self, series: Measurement) -> None:
        name = series.need("measure")
        for table in reversed(series.session.series):
            scans = table.get("readings", ())
            if (
                (table.get("step"), table.get("measure")) == ("measure", name)
                and is_live(table)
                and len(scans) >= 5
            ):
                series.hints.append(msg("trm.key-in", measure=name, value=to_place(mean(scans), -3)))
                break
        series.expected["readings"] = series.standard("value")

    def measure(self, series: Measurement) -> None:
        readings = series.column("readings")
        measured = series.mean(readings, "ρ")
        series.spread("s_mean", readings, "ρ")
        series.hold("s_mean", Bounds(high=Decimal("0.01")), "8.4.4.4")
        error, value = series.standard("error"), series.standard("value")
        inputs = {"θ_1": error, "ρ_0": value}
        _bound(
            series, series.figure("theta", error + abs(measured - value), "{θ_1} + |{ρ_av} − {ρ_0}|", inputs)
        )
        series.hold("error_bound", Bounds(high=Decimal("0.06")), "8.4.5.3")

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        sheet.largest("reproducibility", sheet.having(step, "s_mean"), "s_mean")
        sheet.largest("instrument_error", sheet.having(step, "error_bound"), "error_bound")
        sheet.scope.append(msg("trm.scope", low=RANGE[0], high=RANGE[1]))
        _software(sheet)
        used: dict[str, str] = {}
        for series in sheet.live(step):
            name, measure = series.table.get("standard"), series.table.get("measure")
            if name and measure and used.setdefault(name, measure) != measure:
                message = msg("trm.same-standard", standard=name, first=used[name], second=measure)
                sheet.find("incomplete", "8.4.3.25", message, *series.address, "standard")
        values = [v for name in used if (v := sheet.session.get("standards", name, "value")) is not None]
        if not values or min(values) > RANGE[0] or max(values) < RANGE[1]:
            sheet.find("incomplete", "8.4.3.26", msg("trm.range", low=RANGE[0], high=RANGE[1]), "series")


def _software(sheet: Sheet) -> None:
    """8.3.4. Versions compare by parts, so 1.10 is later than 1.4."""
    version, address = sheet.setup.get("software_version", "").strip(), ("setup", "software_version")
    # "TRM-3 v1.3" is 1.3, not 3; with two numbers that could each be the version, neither is taken.
    numbers = [re.split("[.,]", number) for number in re.findall(r"[0-9]+(?:[.,][0-9]+)*", version)]
    if not re.fullmatch(r"[^\W\d]*[ .]*[0-9]+", version):
        numbers = [parts for parts in numbers if len(parts) > 1]
    found = numbers[0] if len(numbers) == 1 and max(map(len, numbers[0])) < 10 else None
    if version and not found:
        sheet.find("incomplete", "8.3.4", msg("trm.no-version", version=version), *address)
    elif found and tuple(map(int, found)) < EARLIEST_SOFTWARE:
        sheet.findings.append(
            Finding("fail", "8.3.4", msg("trm.old-software", version=version), address, on_sight=True)
        )
