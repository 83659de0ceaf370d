"""What can happen to a session of any procedure."""

import copy
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from values import Table, column, pick, set_column

ROOM = {
    "temperature": "14.9 15 17.9 18 22 22.1 25 25.1 28 40",
    "humidity": "19 20 30 80 80.1 85",
    "pressure": "95 96 100.325 102.325 104 105",
    "voltage": "197 198 242 243",
    "frequency": "46 47 53 54",
}


def _columns(series: Table) -> list[str]:
    return [key for key, value in series.items() if isinstance(value, list) and value and key != "times"]


def _repeat(rng: Random, session: Table) -> Table:
    series = session["series"]
    twin = copy.deepcopy(rng.choice(series))
    twin["id"] += f"-again-{len(series)}"
    if _columns(twin) and rng.random() < 0.7:
        key = rng.choice(_columns(twin))
        factor = pick(rng, "1.00001 1.001 0.99 1.2")
        set_column(twin, key, [value * factor for value in column(twin, key)])
    series.insert(rng.randint(0, len(series)), twin)
    return twin


def repeated_series(rng: Random, session: Table) -> None:
    _repeat(rng, session)


def measured_again(rng: Random, session: Table) -> None:
    _repeat(rng, session)["void"] = "Measured again"


def as_found(rng: Random, session: Table) -> None:
    _repeat(rng, session)["as_found"] = True


def void_series(rng: Random, session: Table) -> None:
    rng.choice(session["series"])["void"] = "Disturbed"


def shuffled_series(rng: Random, session: Table) -> None:
    rng.shuffle(session["series"])


def removed_series(rng: Random, session: Table) -> None:
    session["series"].remove(rng.choice(session["series"]))


def removed_step(rng: Random, session: Table) -> None:
    step = rng.choice(session["series"])["step"]
    session["series"] = [series for series in session["series"] if series["step"] != step]


def stopped_early(rng: Random, session: Table) -> None:
    del session["series"][rng.randrange(len(session["series"])) :]


def not_yet_read(rng: Random, session: Table) -> None:
    for series in rng.choice([session["series"], [rng.choice(session["series"])]]):
        for key in _columns(series):
            del series[key]


def short_column(rng: Random, session: Table) -> None:
    series = rng.choice(session["series"])
    keys = _columns(series)
    if keys:
        length = rng.randrange(len(series[keys[0]]))
        for key in rng.choice([keys, [rng.choice(keys)]]):
            del series[key][length:]


def more_readings(rng: Random, session: Table) -> None:
    series = rng.choice(session["series"])
    count = rng.randint(1, 3)
    for key in _columns(series):
        series[key] += series[key][:count]


def timed_readings(rng: Random, session: Table) -> None:
    series = rng.choice(session["series"])
    times = [record["time"] for record in session.get("conditions", []) if "time" in record]
    gap = timedelta(seconds=rng.choice([5, 59, 60, 600]))
    if times and series.get("readings"):
        series["times"] = [times[0] + gap * index for index in range(len(series["readings"]))]


def simulated(rng: Random, session: Table) -> None:
    rng.choice(session["series"])["simulated"] = True


def _remove_key(rng: Random, tables: list[Table]) -> None:
    kept = ("id", "step", "times", "registry_kind", "registry_number", "serial", "year")
    places = [(table, key) for table in tables for key in table if key not in kept]
    if places:
        table, key = rng.choice(places)
        del table[key]


def removed_series_key(rng: Random, session: Table) -> None:
    _remove_key(rng, session["series"])


def removed_setup_key(rng: Random, session: Table) -> None:
    setup = session.get("setup", {})
    _remove_key(rng, [setup, *setup.get("prisms", {}).values()])


def removed_standard_key(rng: Random, session: Table) -> None:
    standards = list(session.get("standards", {}).values())
    by_line = [standard["value"] for standard in standards if isinstance(standard.get("value"), dict)]
    _remove_key(rng, standards + by_line)


def removed_other_key(rng: Random, session: Table) -> None:
    if rng.random() < 0.2:
        session.pop(rng.choice(["date", "kind", "number", "interval_months", "conditions", "setup"]), None)
    else:
        _remove_key(rng, [session.get("checks", {}), *session.get("conditions", [])])


def removed_equipment(rng: Random, session: Table) -> None:
    names = [name for name, standard in session.get("standards", {}).items() if "role" in standard]
    if names:
        del session["standards"][rng.choice(names)]


def other_standard(rng: Random, session: Table) -> None:
    series = rng.choice(session["series"])
    if "standard" in series:
        series["standard"] = rng.choice(list(session["standards"]))


def expiring_standard(rng: Random, session: Table) -> None:
    if session.get("standards") and "date" in session:
        standard = rng.choice(list(session["standards"].values()))
        standard["valid_until"] = session["date"] - timedelta(days=rng.choice([0, 1]))


def failed_check(rng: Random, session: Table) -> None:
    if session.get("checks"):
        session["checks"][rng.choice(list(session["checks"]))] = False


def other_kind(rng: Random, session: Table) -> None:
    kinds = ["periodic", "initial"]
    if session["procedure"] == "jjg-863":
        kinds.append("in-service")
    session["kind"] = rng.choice([kind for kind in kinds if kind != session.get("kind")])


def other_interval(rng: Random, session: Table) -> None:
    session["interval_months"] = rng.choice([1, 6, 11, 12, 24, 60])
    if rng.random() < 0.3:
        session["date"] = rng.choice([date(2026, 3, 31), date(2028, 2, 29)])


def room(rng: Random, session: Table) -> None:
    records = session.get("conditions", [])
    quantity = rng.choice(["temperature", *ROOM])
    value = pick(rng, ROOM[quantity])
    for record in rng.choice([records, records[:1]]):
        record[quantity] = value


def room_drift(rng: Random, session: Table) -> None:
    records = session.get("conditions", [])
    if records:
        records[0]["temperature"] = Decimal(19)
        records[-1]["temperature"] = pick(rng, "20 21 21.1 22")


def short_wait(rng: Random, session: Table) -> None:
    waits = [key for key in session.get("setup", {}) if key.endswith(("hours", "minutes"))]
    if waits:
        session["setup"][rng.choice(waits)] = pick(rng, "0 4.9 5 12 23 24 29 30")


WHOLE = (
    repeated_series, measured_again, as_found, shuffled_series, more_readings, timed_readings, simulated,
    other_standard, expiring_standard, failed_check, other_kind, other_kind, other_interval,
    room, room, room_drift, short_wait,
)  # fmt: skip
GAPS = (
    void_series, removed_series, removed_step, stopped_early, not_yet_read, short_column, short_column,
    removed_series_key, removed_series_key, removed_setup_key, removed_setup_key,
    removed_standard_key, removed_standard_key, removed_other_key, removed_equipment,
)  # fmt: skip


def add_mishaps(rng: Random, session: Table) -> list[str]:
    """Return their names. About half of the sessions get no gap."""
    chosen = rng.sample(WHOLE, rng.choice([0, 0, 1, 1, 2]))
    chosen += rng.sample(GAPS, rng.choice([0, 0, 0, 1, 1, 2]))
    done = []
    for mishap in chosen:
        if session.get("series"):
            mishap(rng, session)
            done.append(mishap.__name__)
    return done
