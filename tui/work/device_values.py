"""Between a device's reading and a cell's value, both ways."""

from decimal import Decimal
from typing import Any

from ...calc.rounding import last_place, to_place
from ...devices.frames import Reading
from ...devices.units import cell_value
from ...engine.plan import demo_value
from ...model.angle import parse_angle
from ...model.entry import accepted
from ...model.field import Field
from ...model.message import UserError
from ..pages.series import SeriesPage


def value_for(reading: Reading, field: Field) -> Any:
    if field.type != "angle":
        return accepted(field, cell_value(reading, field.unit))
    faults = []
    for unit in ("°", "′", "″"):
        try:
            return parse_angle(f"{cell_value(reading, unit):f}{unit}")
        except UserError as fault:
            faults.append(fault)
    raise faults[0]


def demo_reading(page: SeriesPage, field: Field) -> tuple[Decimal, str]:
    """Give a simulated device something plausible to send: the last reading, or what is expected."""
    table = page.table
    earlier = table.get(field.key) if field.count else None
    if field.type == "angle":
        return to_place(earlier[-1].seconds / 3600 if earlier else Decimal(0), -4), "°"
    if (value := demo_value(page.session, page.step, table, field.key)) is not None:
        return value, field.unit
    value = earlier[0] if earlier else page.point.expected.get(field.key, Decimal("10.00"))
    return to_place(value, min(last_place(value), -2)), field.unit if field.count or field.unit == "g" else ""
