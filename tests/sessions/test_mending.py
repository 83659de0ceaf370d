"""Text with nothing to mend skips the scanner. That must never change what is read or refused."""

from random import Random

from poverka.model.message import UserError
from poverka.sessions import tomltext

VALUES = [
    "1.5", "1,5", "[1,5]", "[1, 5]", "[60,1,60,3]", "−0.5", "-0.5", "12.03.2026", "1.3.2026 9:05", "\xa07",
    "2026-03-12T09:05", "2026-03-12 09:05+03:00", "2026-03-12 09:05:00+03:00", '"1,5"', "'#1,5'", "1 # 1,5",
    '"""\n1,5\n"""', '"\\" 1,5"', "{ a = 1,5 }", "{ a.b = [[1.5]] }", "[" * 33 + "]" * 33, "7" * 1001,
]  # fmt: skip
KEYS = ["a", "range", "x_own", "a.b.c", '"q.r.s.t.u"', ".".join("k" * 33)]
PIECES = [
    "a", " = ", "\n", "1", "12", ".", ",", ", ", "[", "]", "{", "}", '"', "'", '"""', "'''", "#", "\\",
    " ", "−", "\xa0", "-", "03.2026", "2026-03-12", " 09:05", ":00", "e5", "a = 1\n", 'b = "x"\n',
]  # fmt: skip


def outcome(text):
    try:
        return repr(tomltext.parse_toml(text))
    except UserError as error:
        return str(error.message)


def test_the_quick_way_reads_as_the_scanner_does(monkeypatch):
    rng = Random(1)
    lines = [f"{key} = {value}\n" for key in KEYS for value in VALUES]
    texts = [*lines, *("[t]\n".join(rng.sample(lines, 2)) for _ in range(300))]
    texts += ["".join(rng.choices(PIECES, k=rng.randrange(1, 9))) for _ in range(4000)]
    texts += [f"a = {text}\n" for text in texts[-4000:]]
    quick = list(map(outcome, texts))

    monkeypatch.setattr(tomltext, "is_plain", lambda text: False)

    assert quick == list(map(outcome, texts))
