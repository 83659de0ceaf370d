"""Sessions of a lab's own procedures. All readings are synthetic."""

from datetime import date, datetime
from decimal import Decimal as D

from poverka.engine.catalog import EXAMPLES, lab_profile
from poverka.lab.session_files import parse_session
from poverka.sessions.tomltext import dump_toml

CERTIFIED = {"certificate": "C-1", "valid_until": date(2029, 1, 31)}


def example_text(name):
    return (EXAMPLES / f"{name}.toml").read_text(encoding="utf-8")


def numbers(text):
    return [D(word) for word in text.split()]


def lab_file_text(text, series, *, standards=None, **tables):
    """Return a session file whose groundwork is complete, with a copy of the profile."""
    profile = lab_profile(text)
    standards = {"ref": {}} if standards is None else standards
    return dump_toml(
        {
            "format": 1,
            "procedure": profile.id,
            "kind": profile.kinds[0],
            "number": "2026-001",
            "date": date(2026, 3, 12),
            "verifier": "Verifier 1",
            "organization": "Example Metrology Lab",
            "instrument": {
                "model": "M-1",
                "serial": "42",
                "manufacturer": "Example",
                "owner": "Example Works",
            },
            "checks": {check.key: True for check in profile.checks},
            "conditions": [
                {"time": datetime(2026, 3, 12, hour), "temperature": D("20.4"), "humidity": 48}
                for hour in (9, 12)
            ],
            "standards": {
                "climate": {"name": "Thermohygrometer", "role": "climate", **CERTIFIED},
                **{name: {"name": f"Standard {name}", **CERTIFIED, **own} for name, own in standards.items()},
            },
            "series": [{"id": f"s{number}", **table} for number, table in enumerate(series, 1)],
            **tables,
            "profile": {"text": text},
        }
    )


def lab_session(text, series, **tables):
    return parse_session(lab_file_text(text, series, **tables).encode())


def gauge_session():
    """A class 1.5 gauge of 0 to 1.6 MPa that passes: its limit is 0.024 MPa."""
    nominals = numbers("0 0.32 0.64 0.96 1.28 1.6")
    up = zip(nominals, numbers("0.000 0.315 0.635 0.950 1.275 1.612"), strict=True)
    down = zip(nominals[::-1], numbers("1.612 1.290 0.970 0.650 0.330 0.005"), strict=True)
    series = [
        {"step": "pressure", "nominal": nominal, "direction": way, "standard": "ref", "readings": [reading]}
        for way, pairs in (("up", up), ("down", down))
        for nominal, reading in pairs
    ]
    return lab_session(
        example_text("pressure-gauge"),
        series,
        setup={"range": numbers("0 1.6"), "class": D("1.5")},
        standards={"ref": {"error": D("0.002")}},
    )


def thermometer_session():
    """A thermometer that passes."""
    series = [
        {
            "step": "temperature",
            "nominal": nominal,
            "standard": "ref",
            "reference_readings": numbers(reference),
            "readings": numbers(readings),
        }
        for nominal, reference, readings in (
            (0, "0.012 0.010 0.013 0.011", "0.08 0.07 0.09 0.08"),
            (50, "50.104 50.110 50.107 50.101", "50.22 50.24 50.22 50.21"),
            (100, "99.871 99.880 99.876 99.869", "100.08 100.10 100.11 100.07"),
        )
    ]
    return lab_session(
        example_text("thermometer"),
        series,
        setup={"bath": D("0.02"), "resolution": D("0.01")},
        standards={"ref": {"uncertainty": D("0.03"), "k": 2}},
    )
