"""A standard as the archive knows it from a session."""

from ...calc.immutable import immutable


@immutable
class UsedStandard:
    id: str
    name: str
    certificate: str
    serial: str

    @property
    def title(self) -> str:
        return f"{self.name} ({self.certificate})"
