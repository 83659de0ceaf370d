"""Issued sessions for a batch, and made-up answers of the registry, in the outline of docs/exchange.md."""

from functools import cache
from xml.etree import ElementTree

from poverka.lab.archive.archive import Archive

from .cases import case
from .drafts import of_today
from .records import changed, issued, store

# Made up.
ANSWERS = {"type_number": "00000-14", "sign_cipher": "АБВ", "mark_in_passport": False}
ANSWERS |= {"mark_on_instrument": True, "registry_kind": "reference-material", "year": 2025}
ANSWERS |= {"registry_number": "ГСО 0000-2000", "serial": "7", "pressure": 100}


def draft(n, **values):
    session = of_today(case("r142-pass"))
    return changed(session, id=f"id-{n}", number=f"N-{n}", instrument__serial=f"S{n}", **values)


@cache
def bare(n):
    """It has nothing for the registry."""
    return issued(draft(n), language="ru")


def ready(n):
    session = bare(n)
    for key in ("type_number", "sign_cipher", "mark_in_passport", "mark_on_instrument"):
        session = session.put(("registry", key), ANSWERS[key])
    for name in session.standards:
        session = session.put(
            ("registry", "standards", name), {"registry_kind": "standard", "registry_number": name}
        )
    return session


def stored(home, *sessions):
    return [store(home.sessions / f"{session.head.number}.toml", session) for session in sessions]


def fresh(home):
    archive = Archive(home)
    archive.refresh()
    return archive


def states(home):
    return {e.number: e.registry_state for e in fresh(home).entries if e.copy_of is None}


def texts(path, tag):
    return [element.text for element in ElementTree.parse(path).iterfind(f".//{{*}}{tag}")]


def answer_file(path, *ids, places=None):
    """An id of None is a rejection."""
    records = "".join(
        f"<p:record><p:corrId>{place}</p:corrId>"
        + (
            f"<p:success><p:globalID>{id}</p:globalID><p:certNum>R/{id}</p:certNum></p:success>"
            if id
            else "<p:errors><p:error>Тип СИ [b]не найден</p:error></p:errors>"
        )
        + "</p:record>"
        for place, id in zip(places or range(len(ids)), ids, strict=True)
    )
    space = "urn://fgis-arshin.gost.ru/module-verifications/protocol/2020-06-19"
    text = f'<p:protocol xmlns:p="{space}"><p:appProcessed>{records}</p:appProcessed></p:protocol>'
    path.write_text(text, encoding="utf-8")
    return path
