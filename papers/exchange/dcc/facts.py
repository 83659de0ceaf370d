"""What a DCC says beside the result, and what a session may lack of it."""

import re
from collections.abc import Iterator, Mapping

from ....calc.immutable import immutable
from ....model import schema
from ....model.field import Table
from ....model.message import Message, joined, msg
from ....model.records import LabHeading
from ....model.result import Result
from ....model.session import Session
from ...kinds import lacking_particulars
from ..countries import is_country


@immutable(kw_only=True)
class Facts:
    session: Session
    result: Result
    heading: LabHeading
    standards: Mapping[str, Table]
    country: str | None
    site: str | None
    version: str

    @property
    def release(self) -> str:
        """PTB's rules take a letter and numbers only."""
        numbers = re.match(r"[0-9]{1,3}(\.[0-9]{1,3}){0,3}", self.version)
        return f"v{numbers[0] if numbers else 0}"


def gaps(facts: Facts) -> Iterator[Message]:
    if lacking := lacking_particulars(facts.session):
        yield msg("records.lacking", what=lacking)
    if not is_country(facts.country):
        wrong = msg("dcc.wrong-country", typed=facts.country) if facts.country else None
        yield msg("common.text", text=joined(wrong, msg("dcc.no-country")))
    if not facts.site:
        yield msg("dcc.no-site", sites=schema.SITES)
