"""A random lab's procedure in the short form of release 1.0."""

from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from values import Table, pick

UNITS = (
    "",
    "",
    "MPa",
    "°C",
    "mV",
    "V",
    "%",
    "g",
    "kgf/cm²",
    "mm Hg",
    "% Brix",
    "pH",
    "дел.",
    "mΩ",
    "′",
    "1/min",
)
# Names that a formula language could take for its own words, or for a subtraction.
NAMES = (
    "class", "mpe", "range", "max-error", "lambda", "in", "if", "min", "mean", "a", "b", "k", "t", "e", "pi",
    "error", "value", "span", "Full-Scale", "x-1", "None", "setup", "s", "abs", "max_error", "reference",
)  # fmt: skip
STEPS = ("main", "low-range", "class", "for", "error", "Step_2", "mean", "standard", "low_range")


class LabProfile:
    """`table` is the profile, and `setup_values` what a session could enter for its setup fields."""

    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.setup: Table = {}
        self.setup_values: Table = {}
        self.kinds = rng.choice([["periodic", "initial"], ["periodic", "initial", "in-service"]])
        self.table = self._head()
        self._other_setup()
        self.table["room"] = self._room()
        self.table["checks"] = self._checks()
        names = rng.sample(STEPS, rng.choice([1, 1, 1, 2, 2, 3]))
        self.table["steps"] = {name: self._step(number) for number, name in enumerate(names)}
        self.table["standards"] = self._standards()
        self.table["setup"] = self.setup

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def some(self, share: float, **keys: Any) -> Table:
        return {key: value for key, value in keys.items() if self.chance(share)}

    def _head(self) -> Table:
        title = self.rng.choice(["Meters", "Измерители", {"en": "Meters", "zh": "仪表"}])
        head = {"id": "lab-7.a", "title": title, "kinds": self.kinds}
        head |= self.some(0.7, clause="9", interval_months=self.rng.choice([6, 12, 36]))
        head |= self.some(0.2, name="Lab 7", document="Lab method 7", instrument="Meter", language="ru")
        head |= self.some(0.2, interval_clause="1.1", stop_clause="1.2", rounding="half-even", example=True)
        return head | self.some(0.1, x_note="Ours")

    def _room(self) -> Table:
        room = self.some(0.7, clause="2", temperature={"min": 18, "max": 25})
        room |= self.some(0.3, humidity={"above": 20, "below": 80}, drift=2, drift_clause="2.1")
        room |= self.some(0.15, pressure={"min": 96, "max": 104, "breach": "warning"}, records=2)
        room |= self.some(0.15, voltage={"min": 198, "max": 242}, frequency={"min": 47})
        return room | self.some(0.1, title="Room", instruction="Read the meter.")

    def _other_setup(self) -> None:
        rng = self.rng
        breach = rng.choice(["invalid", "warning", "fail", "sight"])
        limit = {"max": 5, "breach": breach, "clause": "3.1"}
        wait = {"unit": "min", "waiting": True, "limit": {"min": 30, "clause": "3.2"}}
        modes = [{"value": "ac", "label": "AC", "also": ["~"]}, {"value": "dc", "label": "DC"}]
        self._declare("has-ac", {"type": "bool"}, self.chance(0.6))
        self._declare("mode", {"type": "choice", "choices": modes}, rng.choice(["ac", "dc"]))
        optional = {
            "leak": ({"limit": limit, "accept": {"min": 0}}, pick(rng, "0 1 2 5 5 5.1")),
            "warm_up_minutes": (wait, 40),
            "note": ({"type": "text", "required": False, "ask": True, "help": "Anything."}, "a {b} c"),
            "made": ({"type": "date", "required": self._condition()}, date(2020, 1, 1)),
            "channels": ({"type": "integer", "when": self._condition(), "propose": 2}, 2),
        }
        for name, (field, value) in self.some(0.2, **optional).items():
            self._declare(name, field, value)

    def _declare(self, name: str, field: Table, value: Any) -> None:
        self.setup[name] = {"label": name, **field}
        self.setup_values[name] = value

    def _condition(self) -> Any:
        either = [{"has-ac": True}, {"kind": ["initial"]}]
        both = {"has-ac": True, "kind": ["periodic"]}
        return self.rng.choice([{"has-ac": True}, {"has-ac": False}, {"mode": ["ac"]}, either, both, False])

    def _checks(self) -> Table:
        checks = self.some(0.6, inspection={"label": "Inspection", "clause": "4.1", "on_sight": True})
        checks |= self.some(0.2, preparation={"label": "Ready", "clause": "4.0", "items": ["Clean."]})
        if self.chance(0.5):
            trial = {"label": "Trial", "clause": "4.2"} | self.some(0.3, kinds=["initial"])
            trial |= self.some(0.2, when=self._condition(), required=self._condition(), ask=True)
            if self.chance(0.2):
                trial["page"] = "bench"
                self.table["pages"] = {"bench": {"title": "Bench", "instruction": "Try.", "clause": "4"}}
            checks["try-out"] = trial
            checks |= self.some(0.3, seal={"label": "Seal", "when": {"try-out": True}, "page": "setup"})
        return checks

    def _standards(self) -> Table:
        standards = self.some(0.5, clause="3") | self.some(0.1, title="Standards", instruction="List them.")
        breach = self.rng.choice(["invalid", "warning"])
        fields = self.some(0.15, grade={"label": "Grade", "limit": {"max": 2, "breach": breach}})
        if any("bound" in step for step in self.table["steps"].values()):
            fields |= self.some(0.3, error={"limit": {"max": pick(self.rng, "0.01 0.5 5"), "breach": breach}})
        return standards | {"fields": fields}

    def _field(self, field: Table, unit: str, value: Any) -> str:
        free = [name for name in NAMES if name not in self.setup]
        name = self.rng.choice(free) if free else f"field-{len(self.setup)}"
        self._declare(name, field | (self.some(0.6, unit=unit) if unit else {}), value)
        return name

    def _amount(self, value: Decimal, unit: str) -> Decimal | str:
        """Return the number, or the name of a new setup field that holds it."""
        if self.chance(0.7):
            return value
        field = self.rng.choice([{}, {}, {}, {"default": value}, {"choices": [value, abs(value) * 2 + 1]}])
        name = self._field(field, unit, value)
        if "default" in field and self.chance(0.6):
            del self.setup_values[name]
        return name

    def _range(self, size: Decimal, unit: str) -> str:
        return self._field({"type": "range"}, unit, [size * pick(self.rng, "0 0 0.2 -0.5"), size])

    def _step(self, number: int) -> Table:
        rng = self.rng
        size, unit = pick(rng, "0.1 1 10 100 2000"), rng.choice(UNITS)
        source = rng.choice(["nominal"] * 3 + ["read", "certified"] * 2 + ["none"])
        step = {"title": f"Step {number}", **self.some(0.85, clause=f"{number + 5}")}
        step |= {"unit": unit} if unit else {}
        step |= self._points(source, size, unit)
        rules = {"spread"} if source == "none" else self._rule_names(step)
        scattered = rules & {"spread", "bound", "uncertainty"}
        step["readings"] = rng.choice([2, 3, 5, 10] if scattered else [1, 1, 3])
        usual = "none" if rules == {"spread"} else "nominal" if "points" in step else "certified"
        if source != usual or self.chance(0.3):
            step["true_value"] = source
        for index, name in enumerate(sorted(rules, key=lambda name: (name != "error", name))):
            step[name] = self._rule(name, step, size, limited=index == 0 or self.chance(0.75))
            step[name] |= self.some(0.8, clause=f"{number + 5}.{index + 1}")
        if number:
            step |= self.some(0.3, kinds=["initial"], when=self._condition())
        else:  # every kind needs a step, but a condition may still leave nothing to measure
            step |= self.some(0.08, when=self._condition())
        step |= self.some(0.1, roles=[rng.choice(["balance", "goniometer", "primary"])], wait=60)
        step |= self.some(0.1, wait_clause="8", short="S", instruction="Read it.")
        limit = {"max": 5, "breach": rng.choice(["invalid", "warning", "fail", "sight"])}
        fields = {rng.choice(["flow-rate", "class", "mean"]): {"label": "Flow", "limit": limit}}
        return step | self.some(0.15, fields=fields, figures={"mean": {"label": "Mean", "clause": "8.1"}})

    def _points(self, source: str, size: Decimal, unit: str) -> Table:
        rng = self.rng
        keys: Table = {}
        if source in ("nominal", "read") or self.chance(0.5):
            shares = sorted(rng.sample([0, 20, 25, 50, 75, 80, 100], rng.randint(1, 4)))
            if self.chance(0.25):
                keys = {"points": shares, "percent_of": self._range(size, unit)}
            else:
                keys = {"points": [size * share / 100 for share in shares] + rng.choice([[], [], [-size]])}
            if source in ("read", "certified") and self.chance(0.4):
                keys["point_tolerance"] = self._amount(size / 100, unit)
        elif source == "certified":
            keys = self.some(0.5, least_standards=rng.randint(1, 3))
        if source == "certified":
            keys |= self.some(0.4, certified_at=pick(rng, "20 25"))
        return keys

    def _rule_names(self, step: Table) -> set[str]:
        names = set(self.some(0.8, error=1) | self.some(0.35, spread=1, bound=1, uncertainty=1))
        if "points" in step and self.chance(0.3):
            names.add("variation")
        return names if names - {"uncertainty"} else names | {"error"}

    def _rule(self, name: str, step: Table, size: Decimal, *, limited: bool) -> Table:
        rng, unit = self.rng, step.get("unit", "")
        if name == "uncertainty":
            return self._uncertainty(step, size)
        at_zero = 0 in step.get("points", []) and "percent_of" not in step
        if name == "spread":
            rule = self.some(
                0.85, type=rng.choice(["s", "s-mean", "range", "s" if at_zero else "relative-s"])
            )
            in_percent = rule.get("type") == "relative-s"
        else:
            scale = rng.choice(["absolute", "fiducial", "absolute" if at_zero else "relative"])
            rule = self.some(0.6, type=scale)
            if rule.get("type") == "fiducial" and ("span" not in step.get("error", {}) or self.chance(0.5)):
                rule["span"] = self._range(size, unit) if self.chance(0.5) else self._amount(size, unit)
            in_percent = rule.get("type", step.get("error", {}).get("type", "absolute")) != "absolute"
        if limited:
            width = pick(rng, "0.5 1 1.5 2.5") * (1 if in_percent else size / 100)
            rule["limit"] = self._limit(width, "%" if in_percent else unit, size, signed=name == "error")
        if name == "error":
            rule |= self.some(0.5, of=rng.choice(["worst", "worst", "mean"]))
            rule |= self.some(0.5 if limited else 0, standard_ratio=pick(rng, "2.5 3 4 5"))
        if name == "bound":
            rule |= self.some(0.5, confidence=pick(rng, "0.95 0.99 0.99"), bias=self.chance(0.4))
            values = [size * pick(rng, "0 0.0001 0.0003 0.001") for _ in range(rng.choice([0, 0, 1, 2, 4]))]
            if values:
                rule["terms"] = [{"label": "Term", "value": self._amount(value, unit)} for value in values]
        return rule

    def _limit(self, width: Decimal, unit: str, size: Decimal, *, signed: bool) -> Any:
        if self.chance(0.35):
            return self._amount(width, unit)
        if self.chance(0.6):
            return self._ends(width, unit, size, signed)
        border = size / 2
        low, high = self.rng.choice([("to", "above"), ("below", "from")])
        first = {low: border} | self.some(0.3, **{"from": -size})
        second = {high: border} | self.some(0.4, to=size)
        return [
            first | self._ends(width, unit, size, signed),
            second | self._ends(2 * width, unit, size, signed),
        ]

    def _ends(self, width: Decimal, unit: str, size: Decimal, signed: bool) -> Table:
        if not signed or self.chance(0.55):
            return self._line(width, unit, size)
        sides = {"lower": -width * pick(self.rng, "0.5 1"), "upper": width * pick(self.rng, "1 2")}
        ends = {}
        for side in self.rng.choice([["lower"], ["upper"], ["lower", "upper"], ["lower", "upper"]]):
            ends[side] = (
                self._amount(sides[side], unit) if self.chance(0.6) else self._line(sides[side], unit, size)
            )
        return ends

    def _line(self, width: Decimal, unit: str, size: Decimal) -> Table:
        keys = self.rng.choice([("a",), ("a", "b"), ("a", "b"), ("a", "times"), ("a", "b", "times"), ("b",)])
        values = {"a": width, "b": width / size, "times": pick(self.rng, "0.5 0.8 2")}
        return {key: self._amount(values[key], unit if key == "a" else "") for key in keys}

    def _uncertainty(self, step: Table, size: Decimal) -> Table:
        rng, unit = self.rng, step.get("unit", "")
        rule = self.some(
            0.35, k=pick(rng, "1.96 2 3"), standard=rng.choice(["error", "error", "uncertainty"])
        )
        if "limit" in step.get("error", {}):
            rule |= self.some(0.8, ratio=pick(rng, "2 3 4"))
        resolution = size * pick(rng, "0 0.0001 0.0001 0.001")
        # The field that the set-up page supplies has one unit, so only one step may leave it out.
        if "resolution" not in self.setup_values and self.chance(0.4):
            self.setup_values["resolution"] = resolution
        else:
            rule["resolution"] = self._amount(resolution, unit)
        if "certified_at" in step and self.chance(0.5):
            self.setup_values["temperature_error"] = pick(rng, "0 0.1 0.5")
        elif "certified_at" in step:
            rule["temperature_error"] = self._amount(pick(rng, "0.1 0.5"), "°C")
        if self.chance(0.6):
            rule["terms"] = [self._term(size, unit) for _ in range(rng.randint(1, 3))]
        return rule

    def _term(self, size: Decimal, unit: str) -> Table:
        rng = self.rng
        term = self.some(0.8, distribution=rng.choice(["rectangular", "triangular", "arcsine", "normal"]))
        if term.get("distribution") == "normal":
            term["k"] = pick(rng, "1 2 3")
        if self.chance(0.4):  # the value may then be in any unit
            term["sensitivity"] = self._amount(pick(rng, "-2 0.5 1"), rng.choice(UNITS))
            unit = rng.choice(UNITS)
        return {"label": "Term", "value": self._amount(size * pick(rng, "0 0.0001 0.0003"), unit), **term}
