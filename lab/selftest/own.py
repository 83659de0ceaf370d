"""The short form, which a lab's own procedures may use."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...engine.assess import assess
from ...engine.catalog import EXAMPLES, lab_file
from ...model.comparison import Comparison, printed
from ...model.field import Field, Table
from ...model.message import joined, msg
from ...model.session import Session
from ...sessions.reading import build_session

# Reference cases whose figures the short form must reproduce, and the step of each that it can.
RETOLD = {"r142-pass": "index", "r142-scatter": "index", "trm-pass": "instrument", "trm-bias": "instrument"}


def retold(session: Session, step: str) -> Session:
    """Return one step of a built-in procedure's session as a session of its twin in TOML."""
    profile = lab_file(Path(__file__).with_name(f"{step}.toml"))

    def kept(table: Table, fields: tuple[Field, ...], *keys: str) -> dict[str, Any]:
        return {key: table[key] for key in (*keys, *(field.key for field in fields)) if key in table}

    fields = profile.steps[step].fields
    raw = {
        "setup": kept(session.get("setup"), profile.setup),
        "standards": {name: kept(t, profile.reference, "role") for name, t in session.standards.items()},
        "series": [kept(table, fields, "id", "step") for table in session.series if table["step"] == step],
    }
    return build_session(raw, profile)


def gauge() -> Iterator[Comparison]:
    """At 0.96 MPa of a 1.6 MPa span: 0.95 going up is −0.01/1.6, and 0.98 going down is 0.03/1.6 from it."""
    series = [
        {"step": "pressure", "nominal": "0.96", "direction": way, "standard": "a", "readings": [reading]}
        for way, reading in (("up", "0.95"), ("down", "0.98"))
    ]
    raw = {"setup": {"range": [0, "1.6"], "class": "1.5"}, "standards": {"a": {"error": 0}}, "series": series}
    assessment = assess(build_session(raw, lab_file(EXAMPLES / "pressure-gauge.toml")))
    up, down = (point for point in assessment.points if point.started)
    for point, name, expected, status in (
        (up, "fiducial_error", "-0.625", "pass"),
        (down, "fiducial_error", "1.250", "pass"),
        (down, "fiducial_variation", "1.875", "fail"),
    ):
        figure = point.figures[name]
        what = joined(
            figure.spec.label, point.step.field("direction").worded(point.table["direction"]), separator=", "
        )
        yield printed(what, expected, figure.value, "%")
        obtained = {True: "pass", False: "fail", None: "incomplete"}[figure.within]
        yield Comparison(what, msg(f"common.{status}"), msg(f"common.{obtained}"), obtained == status)
