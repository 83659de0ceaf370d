"""The program's version, which seals and caches record."""


def program_version() -> str:
    """A test holds it to pyproject.toml's. Asking the installed package would delay each start by 15 ms."""
    return "2.0.0"
