"""A session carries its procedure, so that is a stranger's text: too much of anything is refused."""

import pytest

from support.language import HEAD, STEP, faults, figure, judged, protocol, requirement, said


def chain(first, link, length, *, backwards=False, write=lambda name, text: figure(text, name=name)):
    lines = [write("f0", first), *(write(f"f{n}", link.format(f"f{n - 1}")) for n in range(1, length))]
    return "".join(reversed(lines) if backwards else lines)


def let(name, text):
    return f'let.{name} = "{text}"\n'


def function(name, text):
    return f'let."{name}(x)" = "{text}"\n'


def deep_in_the_stack(call, frames=150):
    return deep_in_the_stack(call, frames - 1) if frames else call()


LOOPS = " ".join(f"for x{n} in sequence(100)" for n in range(8))
SUM = "sum(" + ", ".join(["readings[1]"] * 100) + ")"
BANDS = ", ".join(f'{{ to = {n}, value = "t({n})" }}' for n in range(100))
ROWS = ", ".join(f"{{ to = {n}, value = 1 }}" for n in range(100))
UNITS = "".join(f'[setup.u{n}]\nlabel = "U"\ntype = "unit"\nchoices = ["g", "kg", "t"]\n' for n in range(40))
TOO_MUCH = {
    "chain": chain("1", "{} + 1", 200),
    "chain backwards": chain("1", "{} + 1", 200, backwards=True),
    "aliases": chain("mean(readings)", "{}", 200, write=let),
    "aliases backwards": chain("mean(readings)", "{}", 200, write=let, backwards=True),
    "through series": chain("1", "first(a).{}", 200, backwards=True),
    "list doubling": chain("readings", "{0} + {0}", 60, write=let),
    "unit doubling": chain("1 km/m", "{0} * {0} / 1 V", 60, write=let),
    "function doubling": chain("x", "{0}(x) + {0}(x)", 40, write=function) + figure("f39(1)"),
    "argument doubling": chain("x + x", "{0}({0}(x))", 40, write=function) + figure("f20(1)"),
    "recursive function": function("g", "g(x) + g(x)") + figure("g(1)"),
    "recursive and nested": function("g", "g(x) + " + "abs(" * 38 + "x" + ")" * 38) + figure("g(1)"),
    "recursive table": figure("t(1)") + f"[tables.t]\nbands = [{BANDS}]",
    "table calls": chain("1", " + ".join(["t(1)"] * 15), 200) + f"[tables.t]\nbands = [{ROWS}]",
    "loops": figure(f"sum(1 {LOOPS})"),
    "loops in a requirement": requirement("true", f'for = "{LOOPS[4:]}"'),
    "sensitivities": figure("sensitivity(" * 30 + "exp(mean(readings) / 1 V)" + ", readings)" * 30),
    "chained sensitivities": chain("exp(mean(readings) / 1 V)", "sensitivity({}, readings) * 1 V", 25),
    "brackets": figure("abs(" * 300 + "1" + ")" * 300),
    "signs": figure("-" * 1990 + "1"),
    "comparisons": figure("(1 if 1 < " * 17 + "1" + " < 1 else 0)" * 17),
    "power": figure("((((1 km)^20)^20)^20)^20"),
    "unit": figure("1 [(km^99)^99] * 1 [(Gm^99)]"),
    "a megabyte": "".join(
        f'[steps.b{n}]\nextends = "a"\n' + "".join(figure(SUM, name=f"f{m}") for m in range(25))
        for n in range(28)
    ),
    "steps": "".join(f'[steps.b{n}]\nextends = "a"\n' for n in range(25_000)),
    "keys": "".join(f"key{n} = 1\n" for n in range(50_000)),
    "unit choices": UNITS,
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_too_much_is_refused(name):
    assert len(HEAD + STEP + TOO_MUCH[name]) < 1_000_000
    assert deep_in_the_stack(lambda: faults(TOO_MUCH[name]))


@pytest.mark.parametrize("link", ["{}", "mean([{}])", "first(a).{}", "sum({} for x in [1] if x > 0)"])
@pytest.mark.parametrize("backwards", [False, True])
def test_the_longest_chain_that_loads_can_be_judged(link, backwards):
    def body(length):
        return chain("mean(readings)", link, length, backwards=backwards) + figure(f"f{length - 1}")

    def longest():
        fits, fails = 1, 200
        while fails - fits > 1:
            middle = (fits + fails) // 2
            fits, fails = (fits, middle) if faults(body(middle)) else (middle, fails)
        return judged(body(fits) + '[let]\nfirst = "1"\n')

    assessment = deep_in_the_stack(longest)
    assert assessment.points[0].figures["f"].value == 3
    assert protocol(assessment)


def test_work_that_only_a_session_shows_is_cut_short():
    body = figure("count(1 for x in readings for y in readings for z in readings)")
    assessment = judged(body, f'{{ step = "a", readings = {[1] * 900} }}')

    assert assessment.verdict == "invalid"
    assert "too long" in said(assessment)
