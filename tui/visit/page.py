"""What each part of a visit's page works on."""

from ...lab.visits.visit import Visit, load_visit
from ...model.message import joined, msg
from ..mode import ModeStack
from ..picker import Picker


class VisitPage(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack, visit: Visit) -> None:
        super().__init__(shell, "")
        self.visit = visit
        self._name()

    def reload(self) -> None:
        """Another screen or program may have changed it."""
        self.visit = load_visit(self.shell.lab.home, self.visit.id) or self.visit
        self._name()

    def _name(self) -> None:
        self.title = joined(msg("visit.title"), self.visit.customer, self.visit.date, separator=" · ")
