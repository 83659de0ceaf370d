"""Papers of a session, and sessions under the example procedures."""

import json

from poverka.engine.assess import assess
from poverka.engine.catalog import EXAMPLES
from poverka.lab.issuing.papers import preview_paper, render_paper
from poverka.lab.session_files import parse_session
from support.pdf import pdf_pages


def pdf(session, paper="protocol", language="en", **settings):
    return render_paper(assess(session), paper, language=language, settings=settings)


def pages(session, paper="protocol", language="en"):
    return pdf_pages(pdf(session, paper, language))


def text(session, paper="protocol", language="en"):
    """The preview, wide enough that no cell wraps, as one line."""
    lines = preview_paper(assess(session), paper, language=language, settings={}, width=600)
    return " ".join(" ".join(lines).split())


_HEAD = """
format = 1
procedure = "example-{name}"
kind = "periodic"
number = "7"
date = 2026-03-12
verifier = "Verifier 1"
organization = "Example Lab"
instrument = {{ model = "M", serial = "1", manufacturer = "Example Instruments", owner = "Example Works" }}
conditions = [
    {{ time = 2026-03-12T09:00:00Z, temperature = 20.1, humidity = 50 }},
    {{ time = 2026-03-12T11:00:00Z, temperature = 20.3, humidity = 50 }},
]
standards.room = {{ role = "climate", name = "Room meter", certificate = "C-1", valid_until = 2030-01-01 }}
standards.own = {{ name = "Calibrator", certificate = "C-2", valid_until = 2030-01-01, {standard} }}
profile.text = {profile}
"""


def lab_session(name):
    if name == "thermometer":
        standard = "uncertainty = 0.02, k = 2"
        body = "setup = { bath = 0.01, resolution = 0.01 }\n"
        series = [
            f'step = "temperature"\nnominal = {t}\nreference_readings = [{t}.01, {t}.02, {t}.01, {t}.00]\n'
            f"readings = [{t}.11, {t}.13, {t}.10, {t}.12]"
            for t in (0, 50, 100)
        ]
    else:
        standard = "error = 0.001"
        body = "setup = { range = [0, 10], class = 1.5 }\n"
        series = [
            f'step = "pressure"\nnominal = {p}\ndirection = "{way}"\nreadings = [{p}.0{digit}]'
            for p in range(0, 11, 2)
            for way, digit in (("up", 2), ("down", 5))
        ]
    profile = json.dumps((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"), ensure_ascii=False)
    source = _HEAD.format(name=name, standard=standard, profile=profile) + body
    source += "".join(f'[[series]]\nid = "s{n}"\nstandard = "own"\n{keys}\n' for n, keys in enumerate(series))
    session = parse_session(source.encode())
    return session.put(("checks",), {check.key: True for check in session.profile.checks})
