"""The demo's visit, made of the samples: one instrument done, one begun, and two that are only planned."""

import uuid
from datetime import timedelta

from ...model.edit import edited
from ...model.home import Home
from ...model.records import Head
from ...model.session import Session
from ...sessions.atomic import save_file
from ...sessions.loadable import loadable_bytes
from ..clock import now
from .sharing import exchange
from .standards import publish_standards
from .visit import Listed, Visit, changing_visit


def make_example(home: Home, refractometer: Session, analyser: Session) -> None:
    when = now()
    arrival = max(when - timedelta(minutes=20), when.replace(hour=0, minute=0, second=0))
    record = {**refractometer.conditions[0], "time": arrival}
    planned = Visit.new(when.date(), refractometer.instrument.owner, "Works laboratory")
    with changing_visit(home, planned) as visit:
        for place, series in enumerate((refractometer.series, refractometer.series[:1]), 1):
            head = Head(
                id=str(uuid.uuid4()), number=f"{when.year}-90{place}", date=when.date(), place=visit.place
            )
            session = refractometer.with_head(head).put(("instrument", "serial"), f"00430{place}")
            session = session.put(("series",), series).put(("conditions",), [record])
            session = session.put(("registry", "sticker_number"), None).put(("visit", "id"), visit.id)
            path = home.sessions / f"visit-{place}.toml"
            save_file(path, loadable_bytes(edited(session, exchange(session, path, visit, home, when), when)))
        visit.put(
            Listed(serial="004303", model=refractometer.instrument.model, procedure=refractometer.profile.id)
        )
        visit.put(Listed(serial="S-7710", model=analyser.instrument.model, procedure=analyser.profile.id))
        publish_standards(analyser, visit)
