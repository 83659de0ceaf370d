"""Variations that know the five procedures: their limits, optional keys and special cases."""

from datetime import timedelta
from decimal import Decimal
from random import Random
from statistics import mean

from values import Table, column, noise, nudge, pick, set_column, short

# For each step, the column that shows the instrument and about what shift of it reaches the limit.
TOLERANCES = {
    ("oiml-r142", "index"): ("readings", "0.0002"),
    ("oiml-r142", "brix"): ("readings", "0.2"),
    ("jjg-863", "run"): ("end", "0.15"),
    ("jjg-863", "backlash"): ("forward", "3"),
    ("jjg-863", "block-angle"): ("readings", "10"),
    ("jjg-863", "groove-angle"): ("readings", "10"),
    ("jjg-863", "face-parallelism"): ("readings", "30"),
    ("jjg-863", "index"): ("readings", "20"),
    ("jjg-863", "repeatability"): ("readings", "8"),
    ("mp-042", "measure"): ("readings", "0.08"),
    ("mp-042", "instrument"): ("readings", "0.015"),
    ("mp-17-223", "sulfur"): ("readings", "15%"),
    ("mi-206", "weighing"): ("after", "0.004"),
    ("mi-206", "adsorption"): ("after", "0.002"),
    ("mi-206", "comparison"): ("readings", "5%"),
}
MEASURES = {"T-1": "0.97", "T-2": "0.79", "T-3": "0.69", "T-4": "0.17", "T-5": "0.14"}
SULFUR_LIMITS = {1: 40, 5: 40, 10: 20, 60: 20, 80: 10, 500: 10}
VERSIONS = ("1.3", "1.4", "1.10", "1,4", "2", "v1", "TRM-3 v1.3", "1.3 or 1.5", "none", " ", "1.4.0", "0.9.9")


def vary_built_in(rng: Random, session: Table) -> list[str]:
    """Return the names of the changes."""
    session.setdefault("setup", {})
    options, at_limit = PROCEDURES[session["procedure"]]
    changes = []
    if rng.random() < 0.55:
        for _ in range(rng.randint(1, 3)):
            options(rng, session, _any_series(rng, session))
        changes.append("options")
    if rng.random() < 0.15:
        _poor_standard(rng, _standard(session, _any_series(rng, session)))
        changes.append("poor_standard")
    if rng.random() < 0.2:
        series = _any_series(rng, session)
        at_limit(rng, session, series)
        changes.append(f"{series['id']} at its limit")
    elif rng.random() < 0.75:
        changes.append(_vary_readings(rng, session))
    return changes


def _any_series(rng: Random, session: Table) -> Table:
    """Each step is as likely as another, however many series it has."""
    step = rng.choice(sorted({series["step"] for series in session["series"]}))
    return rng.choice([series for series in session["series"] if series["step"] == step])


def _standard(session: Table, series: Table) -> Table:
    return session.get("standards", {}).get(series.get("standard"), {})


def _fill(series: Table, key: str, value: Decimal) -> None:
    set_column(series, key, [value] * len(series.get(key, [])))


def _limit(rng: Random, size: Decimal | int | str) -> Decimal:
    return Decimal(size) * nudge(rng) * rng.choice([1, -1])


def _poor_standard(rng: Random, standard: Table) -> None:
    for key in ("uncertainty", "error", "relative_error"):
        if key in standard:
            standard[key] *= pick(rng, "0 0.5 1.25 1.5 2 4 20")


def _vary_readings(rng: Random, session: Table) -> str:
    how = rng.choice(
        ["bias"] * 4 + ["scatter"] * 4 + ["both", "both", "steady", "steady", "zero", "negative"]
    )
    bias = pick(rng, "0.3 0.7 0.9 1 1.1 1.5 3") * rng.choice([1, -1]) if how in ("bias", "both") else 0
    scatter = pick(rng, "0.05 0.15 0.3 0.5 1 2") if how in ("scatter", "both") else 0
    first = _any_series(rng, session)
    whole_step = [series for series in session["series"] if series["step"] == first["step"]]
    for series in rng.choice([[first], [first], whole_step]):
        key, size = TOLERANCES[session["procedure"], series["step"]]
        values = column(series, key)
        if not values:
            continue
        tolerance = mean(values) * Decimal(size[:-1]) / 100 if size.endswith("%") else Decimal(size)
        if how == "steady":
            _steady(series)
        elif how == "zero":
            _fill(series, key, Decimal(0))
        elif how == "negative":
            set_column(series, key, [-value for value in values])
        else:
            set_column(series, key, [value + tolerance * (bias + scatter * noise(rng)) for value in values])
    return f"{how} in {first['step']}"


def _steady(series: Table) -> None:
    for key, values in series.items():
        if isinstance(values, list):
            series[key] = values[:1] * len(values)


def _r142_options(rng: Random, session: Table, series: Table) -> None:
    setup, standard = session["setup"], _standard(session, series)
    brix = series["step"] == "brix"
    prefix, unit = ("brix_", Decimal("0.1")) if brix else ("", Decimal("0.0001"))
    match rng.randrange(12):
        case 0:
            setup[prefix + "compensated"] = rng.random() < 0.8
        case 1:
            series["mpe"] = unit * pick(rng, "0.5 1 3 5")
        case 2:
            series["resolution"] = unit * pick(rng, "0.01 0.5 1 2")
        case 3:
            setup[prefix + "mpe"] = unit * pick(rng, "0.1 0.5 1 1.2 5")
        case 4:
            setup[prefix + "resolution"] = unit * pick(rng, "0.5 1 2 10")
            if rng.random() < 0.4 and len({other["step"] for other in session["series"]}) > 1:
                session["series"] = [other for other in session["series"] if other["step"] != series["step"]]
        case 5:
            series["temperature"] = pick(rng, "14.9 15 17.9 18 20 22 22.1 27.5 40 41")
        case 6:
            standard["prepared"] = session["date"] - timedelta(days=rng.choice([14, 15, 60]))
        case 7:
            setup["temperature_error"] = pick(rng, "0 0.05 0.1 0.5")
        case 8:
            setup["thermostat_reading"] = pick(rng, "19.89 19.9 20.1 20.11")
        case 9:
            setup[prefix + "range"] = [0, pick(rng, "45.09 60 95")] if brix else [1, pick(rng, "1.5 1.7")]
        case 10:
            setup["mains_powered"] = False
            setup["wavelength"] = pick(rng, "589.3 546.1")
        case _:
            standard["k"] = pick(rng, "1 1.96 3")


def _r142_at_limit(rng: Random, session: Table, series: Table) -> None:
    setup, standard = session["setup"], _standard(session, series)
    prefix = "brix_" if series["step"] == "brix" else ""
    reference = standard.get("value", 0)
    if prefix:
        series["temperature"] = 20
    elif not setup.get("compensated"):
        reference += standard.get("temperature_coefficient", 0) * (series.get("temperature", 20) - 20)
    _fill(series, "readings", reference + _limit(rng, series.get("mpe", setup.get(prefix + "mpe", 0))))


def _jjg_options(rng: Random, session: Table, series: Table) -> None:
    setup, standard = session["setup"], _standard(session, series)
    runs = [other for other in session["series"] if other["step"] == "run"]
    match rng.randrange(9):
        case 0:
            setup["division"] = pick(rng, "9.97 10 10.02 5")
        case 1:
            setup["circle_error"] = pick(rng, "0 1 10")
            setup[rng.choice(["prism_uncertainty", "other_uncertainty"])] = pick(rng, "0 0.00002")
        case 2 if "prism" in series:
            series["prism"] = rng.choice(list(setup["prisms"]))
        case 3 if runs:
            run = rng.choice(runs)
            run["position"] += rng.choice([-360, 360, 1])
        case 4 if runs:
            run = rng.choice(runs)
            end = [value + pick(rng, "0.01 1") for value in run["end"]]
            session["series"].append({**run, "id": f"void-{rng.random()}", "end": end, "void": "Slipped"})
        case 5 if runs:
            session["kind"] = "periodic"
            session["series"].remove(rng.choice(runs))
        case 6 if standard:
            standard["k"] = pick(rng, "2 3 4")
        case 7:
            _narrow_blocks(session)
        case _ if "line" in series and series["step"] == "index":
            series["line"] = rng.choice("DFCd")


def _narrow_blocks(session: Table) -> None:
    """Move all indices together, so that the blocks no longer span 1.50 to 1.70."""
    blocks = [standard["value"] for standard in session["standards"].values() if "value" in standard]
    for indices in [*blocks, *session["setup"]["prisms"].values()]:
        for line in indices:
            indices[line] += Decimal("0.04")


def _jjg_at_limit(rng: Random, session: Table, series: Table) -> None:
    match series["step"]:
        case "run":
            interval = 10 + _limit(rng, "0.03")
            for run in session["series"]:
                if run["step"] == "run":
                    set_column(run, "end", [start + interval for start in column(run, "start")])
        case "backlash":
            backlash = _limit(rng, 3)
            set_column(series, "forward", [angle + backlash for angle in column(series, "reverse")])
        case "block-angle" | "groove-angle":
            _fill(series, "readings", 90 * 3600 + _limit(rng, 10))
        case "face-parallelism":
            _fill(series, "readings", _limit(rng, 30))
        case _:  # with no deflection the index is the prism's own
            series["readings"] = list(series["zero"])
            line = series.get("line", "d")
            prism = session["setup"]["prisms"][series["prism"]][line]
            old = _standard(session, series)["value"][line]
            if abs(old - prism) < Decimal("0.1"):
                _twin_block(session, series, line, prism + _limit(rng, "0.00005"))


def _twin_block(session: Table, series: Table, line: str, index: Decimal) -> None:
    """Add the series on a block of its own, which leaves the other blocks' results as they were."""
    session["standards"]["twin"] = {**_standard(session, series), "value": {line: index}}
    session["series"].append({**series, "id": "twin", "standard": "twin"})
    if series["step"] == "index":
        series["void"] = "Wrong block"


def _trm_options(rng: Random, session: Table, series: Table) -> None:
    standard = _standard(session, series)
    match rng.randrange(4):
        case 0 | 1:
            session["setup"]["software_version"] = rng.choice(VERSIONS)
        case 2 if standard:
            standard["error"] = pick(rng, "0 0.01 0.048 0.0481")
        case _:
            ends = [(Decimal("0.95"), max), (Decimal("0.10"), min)]
            end, extreme = rng.choice(ends)
            measured = [other for other in session["series"] if "standard" in other]
            if measured:
                last = extreme(measured, key=lambda other: _standard(session, other)["value"])
                _standard(session, last)["value"] = end * nudge(rng)
                _fill(last, "readings", end)


def _trm_at_limit(rng: Random, session: Table, series: Table) -> None:
    standard = _standard(session, series)
    if series["step"] == "measure":
        _fill(series, "readings", Decimal(MEASURES[series["measure"]]) + _limit(rng, "0.1"))
    elif rng.random() < 0.6:
        _fill(series, "readings", standard["value"] + _limit(rng, Decimal("0.06") - standard["error"]))
    else:  # the deviation of this mean is one step
        step = _limit(rng, "0.01")
        standard["error"] = Decimal("0.01")
        series["readings"] = [standard["value"] + step * count for count in (-3, -1, 0, 1, 3)]


def _sulfur_options(rng: Random, session: Table, series: Table) -> None:
    setup, standard = session["setup"], _standard(session, series)
    lowest = min(session["series"], key=lambda other: other["nominal"])
    match rng.randrange(8):
        case 0:
            setup["software_name"] = rng.choice(["micro-z", " MICRO-Z ", "Micro-X", " "])
        case 1 | 2:
            setup["subranges"] = sorted(rng.sample([1, 2, 3], rng.randint(1, 3)))
            setup["owner_request"] = rng.choice(["Letter 12", "Letter 12", "Letter 12", " "])
            unwanted = [n for at, n in enumerate(SULFUR_LIMITS) if at // 2 + 1 not in setup["subranges"]]
            wanted = [other for other in session["series"] if other["nominal"] not in unwanted]
            session["series"] = rng.choice([wanted, session["series"]]) or session["series"]
        case 3:
            lowest["balance_error"] = pick(rng, "0 0.001 0.5 5")
        case 4:
            standard["relative_error"] = pick(rng, "3 3.1 5 5.1 12")
        case 5:
            standard["value"] = series["nominal"] * pick(rng, "0.79 0.8 1.2 1.21")
            _fill(series, "readings", standard["value"])
        case 6:
            for key in rng.sample(["standard_mass", "solution_mass", "readings"], rng.randint(2, 3)):
                lowest.pop(key, None)
        case _:
            share = pick(rng, "0.2 0.5 0.99")
            series.update(standard_mass=50 * share, solution_mass=50)


def _sulfur_at_limit(rng: Random, session: Table, series: Table) -> None:
    standard = _standard(session, series)
    if rng.random() < 0.6:
        standard["relative_error"] = 0
        _fill(
            series, "readings", standard["value"] * (1 + _limit(rng, SULFUR_LIMITS[series["nominal"]]) / 100)
        )
    else:  # ten readings one step from their mean give r = 2.8·step/3
        centre = standard["value"]
        allowed = 4 if series["nominal"] > 60 else Decimal("0.256") + Decimal("0.0488") * centre
        step = _limit(rng, allowed) * 3 / Decimal("2.8")
        set_column(series, "readings", [centre + step, centre - step] * 5)


def _doser_options(rng: Random, session: Table, series: Table) -> None:
    setup = session["setup"]
    match rng.randrange(9):
        case 0:
            setup["confidence"] = pick(rng, "0.99")
        case 1 | 2:
            setup["error_limit"] = pick(rng, "0.05 0.2 0.3 0.5 1 3")
        case 3:
            setup["reduced_scope"] = rng.choice(["One stop only", " "])
        case 4 if "nominal" in series:
            series["nominal"] *= pick(rng, "0.8 0.91 1.11 2")
        case 5:
            setup["method"] = rng.choice(["weighing", "adsorption", "comparison"])
        case _ if series["step"] == "comparison":
            _comparison_options(rng, series)
        case _:
            _weighing_options(rng, series)


def _comparison_options(rng: Random, series: Table) -> None:
    match rng.randrange(5):
        case 0 | 1:
            series.update(reference_fraction=pick(rng, "0.5 2"), fraction=pick(rng, "0.5 2 40"))
            series["reference_fraction_error"] = pick(rng, "0 0.1 0.35 2")
            series["fraction_error"] = pick(rng, "0 0.2 0.35 1")
        case 2:
            del series[rng.choice(["readings", "reference_readings"])][rng.choice([4, 6, 9]) :]
        case 3:
            factor = pick(rng, "0.1 10 30 0 -1")
            series["readings"] = [peak * factor for peak in series["reference_readings"]]
        case _:
            series.pop("nominal", None)


def _weighing_options(rng: Random, series: Table) -> None:
    match rng.randrange(6):
        case 0:
            series["room_temperature"] = [20, pick(rng, "20.5 20.6 22.1")]
            series["balance_temperature"] = pick(rng, "19.6 19.7 20 20.3 20.4")
        case 1 if series.get("after"):
            series["after"][0] = series["before"][0] - pick(rng, "0 0.001")
        case 2 if "saturation" in series:
            weight = series["saturation"][0]
            series["saturation"] = [weight, weight, weight + pick(rng, "0.00015 0.00016 -0.001")]
        case 3 if "guard_after" in series:
            series["guard_after"][0] = series["guard_before"][0] + _limit(rng, "0.0001")
        case 4:
            series["temperature"] = pick(rng, "17.9 18 30 30.1")
        case _:
            series["density_error"] = pick(rng, "0 0.00001 0.0001 0.003 0.02")


def _doser_at_limit(rng: Random, session: Table, series: Table) -> None:
    """With no scatter the error is Θ."""
    _steady(series)
    if series["step"] == "comparison":
        theta = _standard(session, series)["relative_error"] or 1
    else:
        theta = Decimal("1.5")
        series["density_error"] = series.get("density", 1) * theta / 100
    session["setup"]["error_limit"] = short(theta * nudge(rng))


PROCEDURES = {
    "oiml-r142": (_r142_options, _r142_at_limit),
    "jjg-863": (_jjg_options, _jjg_at_limit),
    "mp-042": (_trm_options, _trm_at_limit),
    "mp-17-223": (_sulfur_options, _sulfur_at_limit),
    "mi-206": (_doser_options, _doser_at_limit),
}
