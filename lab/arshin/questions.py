"""What a file for a portal still lacks: each thing once, however many sessions share it."""

import hashlib
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ...calc.immutable import immutable, replace
from ...model.field import Field
from ...model.message import Message, UserError
from ...papers.exchange.arshin_facts import Need


@immutable(kw_only=True)
class Question:
    key: Hashable
    subject: object  # the lab, a type, a standard, a room or a person
    count: int  # of the sessions that share it
    needs: Callable[[], Iterable[Need]]  # of those sessions, as they now are
    store: Callable[[Any], object]
    field: Field
    proposal: Any = None

    @property
    def code(self) -> str:
        """Names it in a command. Unlike a row's number, it stays when other rows are answered."""
        return hashlib.sha256(repr(self.key).encode(errors="replace")).hexdigest()[:5]

    @property
    def value(self) -> Any:
        return next((need.value for need in self.needs()), None)

    @property
    def fault(self) -> Message | None:
        """Why the file cannot be written without an answer."""
        return next((gap.help for need in self.needs() if (gap := need.gap)), None)

    @property
    def hangs(self) -> bool:
        """Whether another answer may yet call for it."""
        return not self.fault and any(n.call == "perhaps" and n.value is None for n in self.needs())

    def answer(self, value: Any) -> None:
        """Raises UserError. None takes away what may be left out."""
        for need in self.needs():
            if gap := replace(need, value=value).gap:
                raise UserError(gap.help)
        self.store(value)


def unanswered(questions: Iterable[Question]) -> list[Question]:
    """Those that hang on other answers are among them, so that there is never a second round."""
    return [question for question in questions if question.fault or question.hangs]
