"""Writes the open session's digital certificate, asking first for what only that needs."""

from typing import Any

from ...calc.immutable import replace
from ...lab.drafts.new_sessions import stem_of
from ...lab.issuing.issuing import place_files
from ...lab.settings import SETTINGS, checked_settings, save_settings
from ...model import schema
from ...model.message import msg
from ...papers.exchange.countries import is_country
from ..form import FormScreen
from ..written_files import show_written
from .session_editor import SessionEditor


def export_dcc(work: SessionEditor, language: str | None) -> None:
    from ...lab.outputs.dcc import Dcc, dcc_of, known_country

    shell, lab, session = work.shell, work.shell.lab, work.draft.session
    settings = lab.sound_settings()

    def made(**answers: Any) -> Dcc:
        path = work.draft.path
        return dcc_of(session, path, settings=settings, archive=lab.archive, language=language, **answers)

    def write(answers: dict[str, Any]) -> None:
        # The country is the lab's, so it is not asked again.
        if "country" in answers and not is_country(settings.get("country")):
            save_settings(lab.home, checked_settings({"country": answers["country"]}))
        dcc = made(**answers)
        files = {f"{stem_of(session)}_dcc.xml": dcc.content} if dcc.content else {}
        show_written(shell, place_files(lab.home.papers, files), [*dcc.gaps, *dcc.warnings])

    country = next(field for field in SETTINGS if field.key == "country")
    lacking = (
        (country, not is_country(known_country(session, settings))),
        (schema.SITE, not session.head.site),
    )
    asked = [replace(field, required=True) for field, is_lacking in lacking if is_lacking]
    if not asked:
        write({})
        return
    made()  # a refusal comes before any question
    done = (msg("dcc.write"), write)
    shell.push(
        FormScreen(shell, msg("dcc.command"), asked, {}, checked_settings, about=msg("dcc.asks"), done=done)
    )
