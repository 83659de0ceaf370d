"""A whole session for a short-form profile, with readings placed by that profile's limits."""

import tomllib
from datetime import UTC, date, datetime
from decimal import Decimal
from random import Random
from typing import Any

from values import Table, noise, nudge, pick, short

CERTIFICATE = {"name": "Standard", "certificate": "C-1", "valid_until": date(2036, 1, 1)}
ROOM = {"temperature": 21, "humidity": 50, "pressure": 100, "voltage": 220, "frequency": 50}
TROUBLES = (
    "none", "none", "none", "none", "bias", "bias", "at limit", "at limit", "scatter", "scatter", "steady",
    "zero", "negative", "poor standard", "poor standard", "poor standard and bias",
    "off point", "added point",
)  # fmt: skip


def lab_session(rng: Random, text: str, setup: Table) -> Table:
    profile = tomllib.loads(text, parse_float=Decimal)
    session = {
        "format": 1,
        "procedure": profile["id"],
        "kind": rng.choice(profile["kinds"]),
        "number": "1",
        "date": date(2026, 3, 10),
        "verifier": "Verifier 1",
        "organization": "Example Metrology Lab",
        "interval_months": 12,
        "instrument": {"model": "M-1", "serial": "1", "manufacturer": "Maker", "owner": "Owner"},
        "setup": setup,
        "checks": dict.fromkeys(["preparation", *profile.get("checks", {})], True),
        "conditions": [{"time": datetime(2026, 3, 10, hour, tzinfo=UTC), **ROOM} for hour in (9, 15)],
        "standards": {"climate": {"role": "climate", **CERTIFICATE}},
        "series": [],
        "profile": {"text": text},
    }
    for name, step in profile["steps"].items():
        for role in step.get("roles", []):
            session["standards"][role] = {"role": role, **CERTIFICATE}
        optional = "when" in step or "kinds" in step
        if not optional or rng.random() < 0.7:
            _Bench(rng, profile, session, name).measure()
    return session


def _source(step: Table) -> str:
    only_spread = not step.keys() & {"error", "variation", "bound", "uncertainty"}
    return step.get("true_value", "none" if only_spread else "nominal" if "points" in step else "certified")


def _standard_keys(step: Table) -> set[str]:
    keys = set()
    if _source(step) == "certified":
        keys.add("value")
    if "certified_at" in step:
        keys.add("temperature_coefficient")
    by_error = step.get("uncertainty", {}).get("standard") == "error"
    if by_error or "bound" in step or "standard_ratio" in step.get("error", {}):
        keys |= {"error", "relative_error"}
    if "uncertainty" in step and not by_error:
        keys |= {"uncertainty", "k"}
    return keys


class _Bench:
    """Measures one step."""

    def __init__(self, rng: Random, profile: Table, session: Table, name: str) -> None:
        self.rng, self.profile, self.session, self.name = rng, profile, session, name
        self.step = profile["steps"][name]
        self.source = _source(self.step)
        self.trouble = rng.choice(TROUBLES)

    def measure(self) -> None:
        points = self._points()
        mpe = min(self._tolerance(point, point) for point in points)
        troubled = self.rng.choice([points, [self.rng.choice(points)]])
        directions = ["↑", self.rng.choice(["↓", "down"])] if "variation" in self.step else [""]
        for direction in directions:
            last = direction == directions[-1]
            for number, point in enumerate(points):
                series: Table = {"id": f"{self.name}-{len(self.session['series'])}", "step": self.name}
                if "points" in self.step:
                    series["nominal"] = point
                if direction:
                    series["direction"] = direction
                if self.source != "none":
                    series["standard"] = self._standard(number, point, mpe)
                for key in self.step.get("fields", {}):
                    series[key] = pick(self.rng, "1 1 2 2 3 3 4 5 5 5.1")
                self._read(series, point, self.trouble if last and point in troubled else "none")
                self.session["series"].append(series)

    def _amount(self, given: Any) -> Any:
        if not isinstance(given, str):
            return Decimal(given)
        return self.session["setup"].get(given, self.profile["setup"][given].get("default"))

    def _points(self) -> list[Decimal]:
        if "points" not in self.step:
            size = self._size()
            shares = self.rng.sample(["0.2", "0.5", "0.75", "1", "1.1", "-0.4"], self.rng.randint(2, 4))
            points = [size * Decimal(share) for share in shares]
        elif "percent_of" in self.step:
            low, high = self._amount(self.step["percent_of"])
            points = [low + (high - low) * share / 100 for share in self.step["points"]]
        else:
            points = [Decimal(point) for point in self.step["points"]]
        if self.trouble == "added point":
            points.append(max(points) * pick(self.rng, "0 0.6 3"))
        return points

    def _size(self) -> Decimal:
        """With no points, take a value that the limits suit: about a hundred tolerances."""
        sizes = [Decimal(size) for size in ("0.1", "1", "10", "100", "2000")]
        self.rng.shuffle(sizes)
        return min(sizes, key=lambda size: abs(round((self._tolerance(size, size) * 100 / size).log10())))

    def _line(self, line: Any, x: Decimal) -> Decimal:
        if not isinstance(line, dict):
            return self._amount(line)
        a, b = self._amount(line.get("a", 0)), self._amount(line.get("b", 0))
        return self._amount(line.get("times", 1)) * (a + b * abs(x))

    def _ends(self, name: str, point: Decimal, x: Decimal) -> list[Decimal]:
        """Return the ends of a rule's limit in the step's unit."""
        rule = self.step.get(name, {})
        limit = rule.get("limit")
        if isinstance(limit, list):
            first, second = limit
            in_first = point <= first["to"] if "to" in first else point < first["below"]
            limit = first if in_first else second
        if limit is None:
            return []
        if isinstance(limit, dict) and limit.keys() & {"lower", "upper"}:
            ends = [self._line(limit[side], x) for side in ("lower", "upper") if side in limit]
        else:
            ends = [self._line(limit, x), -self._line(limit, x)]
        if name != "spread":
            rule = self.step.get("error", {}) | rule
        base = Decimal(100)
        if rule.get("type") in ("relative", "relative-s"):
            base = abs(x)
        elif rule.get("type") == "fiducial":
            span = self._amount(rule["span"])
            base = span[1] - span[0] if isinstance(span, list) else span
        return [end * base / 100 for end in ends]

    def _tolerance(self, point: Decimal, x: Decimal) -> Decimal:
        rules = ("error", "spread", "variation", "bound")
        return min(
            (abs(end) for name in rules for end in self._ends(name, point, x) if end), default=Decimal(1)
        )

    def _standard(self, number: int, point: Decimal, mpe: Decimal) -> str:
        rng, standards = self.rng, self.session["standards"]
        name = f"{self.name}-ref-{number if self.source == 'certified' else 0}"
        if name in standards:
            return name
        share = pick(rng, "0 0.02 0.05 0.1")
        if self.trouble.startswith("poor standard"):
            at_ratio = nudge(rng) / self.step.get("error", {}).get("standard_ratio", 3)
            share = rng.choice([at_ratio, pick(rng, "0.25 0.4 0.6 1 1.5")])
        offset = mpe * pick(rng, "0 0 0.1 -0.2")
        if self.trouble == "off point":
            offset = point * pick(rng, "0.01 0.02 -0.4")
        values = {
            "value": short(point + offset),
            "temperature_coefficient": short(mpe * pick(rng, "0 0.05 -0.1")),
            "error": short(mpe * share),
            "uncertainty": short(mpe * share),
            "k": pick(rng, "2 2 1.96 3"),
        }
        if rng.random() < 0.3:
            values["relative_error"] = pick(rng, "0 0.01 0.05")
        keys = set().union(*(_standard_keys(step) for step in self.profile["steps"].values()))
        standards[name] = CERTIFICATE | {key: value for key, value in values.items() if key in keys}
        if "grade" in self.profile.get("standards", {}).get("fields", {}):
            standards[name]["grade"] = pick(rng, "1 1 1 2 2 3")
        return name

    def _true_values(self, series: Table, point: Decimal, trouble: str) -> list[Decimal]:
        rng, count = self.rng, self.step.get("readings", 1)
        if self.source == "read":
            tolerance = self._tolerance(point, point)
            centre = point + (point * pick(rng, "0.01 0.02 -0.4") if trouble == "off point" else 0)
            drift = 0 if trouble in ("at limit", "off point") else tolerance * pick(rng, "0 0.05 0.2")
            series["reference_readings"] = [short(centre + drift * noise(rng)) for _ in range(count)]
            return series["reference_readings"]
        if self.source != "certified":
            return [point] * count
        standard = self.session["standards"][series["standard"]]
        value = standard["value"]
        if "certified_at" in self.step:
            series["temperature"] = pick(rng, "19.5 20 21.3 25")
            value += standard["temperature_coefficient"] * (series["temperature"] - self.step["certified_at"])
        return [value] * count

    def _read(self, series: Table, point: Decimal, trouble: str) -> None:
        rng = self.rng
        true = self._true_values(series, point, trouble)
        tolerance = self._tolerance(point, true[0])
        bias, scatter = tolerance * noise(rng) / 10, tolerance * pick(rng, "0.005 0.02 0.04")
        if trouble.endswith("bias"):
            bias = tolerance * pick(rng, "0.7 0.95 1.05 1.3 2.5 6") * rng.choice([1, -1])
        elif trouble == "scatter":
            scatter = tolerance * pick(rng, "0.1 0.2 0.3 0.6 1.5 4")
        elif trouble == "steady":
            bias, scatter = rng.choice([0, bias]), 0
        errors = [bias + scatter * noise(rng) for _ in true]
        if trouble == "at limit":
            errors = self._at_limit(point, true)
        sign = {"zero": 0, "negative": -1}.get(trouble, 1)
        series["readings"] = [
            round(sign * (x + error), 14).normalize() for x, error in zip(true, errors, strict=True)
        ]

    def _at_limit(self, point: Decimal, true: list[Decimal]) -> list[Decimal]:
        """Return errors that put the error, or else the spread, at an end of its limit."""
        rng, count = self.rng, len(true)
        ends = self._ends("error", point, true[0])
        spread = self._ends("spread", point, true[0])
        if spread and (not ends or rng.random() < 0.3):
            width = spread[0] * nudge(rng)
            if self.step["spread"].get("type") == "range":
                return [width / 2] + [-width / 2] * (count - 1)
            return [width, -width] * (count // 2) + [Decimal(0)] * (count % 2)  # s is `width` if count is odd
        return [rng.choice(ends or [self._tolerance(point, true[0])]) * nudge(rng)] * count
