"""The rules that a profile may name."""

from importlib import import_module

from .rule import Rule

# Each built-in procedure's folder, by its id. Its rules are the classes of its rules.py.
BUILT_IN = {
    "oiml-r142": "oiml_r142",
    "jjg-863": "jjg_863",
    "mp-17-223": "mp_17_223",
    "mp-042": "mp_042",
    "mi-206": "mi_206",
}


def built_in_rule(name: str) -> Rule:
    """Return the rule "procedure/Class", importing only that procedure's code."""
    procedure, _, rule = name.partition("/")
    return getattr(import_module(f".rules.{BUILT_IN[procedure]}", __package__), rule)()
