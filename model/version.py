"""The program's version, which seals and caches record."""

from functools import cache


@cache
def program_version() -> str:
    from importlib.metadata import version

    return version("poverka")
