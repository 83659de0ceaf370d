"""At the balance: МП 17-223's diluted point, and МИ 206's stops, flushing time and density."""

from decimal import Decimal
from typing import Any

from ...calc import dosing
from ...calc.rounding import to_significant
from ...model.field import Bounds, Choice, Field
from ...model.message import Quantity, UserError, msg, percent
from .names import LIQUIDS
from .tool import AMOUNT, Values, number, result, rounded, tool


def _sulfur_dilution(values: Values) -> list[Any]:
    standard, target, solution = values["standard"], values["target"], values["solution_mass"]
    if target >= standard:
        raise UserError(
            "tools.weak-standard", target=Quantity(target, "ppm"), standard=Quantity(standard, "ppm")
        )
    mass = rounded(solution * target / standard, 2, "g")
    if not mass.value:
        raise UserError("tools.too-little")
    # Formula 6's two terms for the balance.
    share = 100 * values["balance_error"] * (1 / mass.value**2 + 1 / solution**2).sqrt()
    return [
        result(msg("tools.standard-mass"), mass),
        result(msg("tools.diesel-mass"), rounded(solution - mass.value, 2, "g")),
        result(
            msg("tools.sulfur-reached"), Quantity(to_significant(standard * mass.value / solution, 4), "ppm")
        ),
        result(msg("tools.weighing-error"), percent(to_significant(share))),
        msg("tools.clean-diesel"),
    ]


def _stops(values: Values) -> list[Any]:
    return [
        msg("tools.stop", dose=Quantity(dose, "mm³"), draws=dosing.draws(dose))
        for dose in dosing.stops(values["volume"])
    ]


def _flushing(values: Values) -> list[Any]:
    lines = [result(msg("tools.flushing-time"), Quantity(dosing.flushing_minutes(values["volume"]), "min"))]
    return lines if values["volume"] <= dosing.FLUSHING[-1][0] else [*lines, msg("tools.flush-longer")]


def _density(values: Values) -> list[Any]:
    density, error = dosing.density(
        values["liquid"], temperature=values["temperature"], temperature_error=values["temperature_error"]
    )
    return [
        result(msg("tools.density-value"), Quantity(density, "g/cm³")),
        result(msg("tools.density-error"), Quantity(to_significant(error), "g/cm³")),
    ]


TOOLS = (
    tool(
        "sulfur-dilution",
        "mp-17-223",
        (msg("tools.sulfur-dilution"), msg("tools.sulfur-dilution-about")),
        _sulfur_dilution,
        number("standard", msg("tools.sulfur-standard"), AMOUNT, "ppm"),
        number("target", msg("tools.sulfur-wanted"), AMOUNT, "ppm", default="1.0"),
        number("solution_mass", msg("tools.solution-mass"), AMOUNT, "g", default="50.00"),
        number(
            "balance_error", msg("tools.balance-error"), Bounds(Decimal(0), Decimal(10)), "g", default="0.03"
        ),
    ),
    tool(
        "stops",
        "mi-206",
        (msg("tools.stops"), msg("tools.stops-about")),
        _stops,
        number("volume", msg("tools.full-volume"), AMOUNT, "mm³"),
    ),
    tool(
        "flushing",
        "mi-206",
        (msg("tools.flushing"), msg("tools.flushing-about")),
        _flushing,
        number("volume", msg("tools.dose"), AMOUNT, "mm³"),
    ),
    tool(
        "density",
        "mi-206",
        (msg("tools.density"), msg("tools.density-about")),
        _density,
        Field(
            key="liquid",
            label=msg("tools.liquid"),
            type="choice",
            choices=(
                Choice("p-xylene", LIQUIDS["p-xylene"], ("xylene", "п-ксилол", "ксилол", "对二甲苯")),
                Choice("ccl4", LIQUIDS["ccl4"], ("CCl₄", "四氯化碳")),
            ),
        ),
        # A straight line holds only near the method's 18–30 °C, and p-xylene freezes at 13 °C.
        number("temperature", msg("tools.temperature"), Bounds(Decimal(15), Decimal(35)), "°C"),
        number(
            "temperature_error",
            msg("tools.temperature-error"),
            Bounds(Decimal(0), Decimal(5)),
            "°C",
            default="0.5",
        ),
    ),
)
