"""`poverka tools [ID [VALUE...]]`: the bench helpers."""

import argparse
from difflib import get_close_matches
from typing import Any

from ..lab.bench.tool import Tool
from ..lab.bench.tools import TOOLS
from ..model.entry import parse_entry
from ..model.field import Field
from ..model.message import UserError, joined, msg
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("id", nargs="?", metavar="ID", help=words(msg("tools.help-id")))
    # The remainder, because -2°13′05″ and -0,1 are values and not options.
    parser.add_argument(
        "values", nargs=argparse.REMAINDER, metavar="VALUE", help=words(msg("tools.help-values"))
    )


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.id is None:
        _list(console)
        return 0
    tool, typed = _find(arguments.id), [value for value in arguments.values if value != "--"]
    if (tool.inputs and not typed) or {"-h", "--help"} & set(typed):
        _describe(tool, console)
        return 0
    for line in tool.run(_parse(tool, typed)):
        console.say(line)
    return 0


def _find(id_: str) -> Tool:
    by_id = {tool.id: tool for tool in TOOLS}
    if id_ not in by_id:
        raise UserError("tools.unknown", id=id_[:40], nearest=get_close_matches(id_[:40], by_id, 1, 0)[0])
    return by_id[id_]


def _parse(tool: Tool, typed: list[str]) -> dict[str, Any]:
    if not sum(bool(field.required) for field in tool.inputs) <= len(typed) <= len(tool.inputs):
        raise UserError("tools.count", usage=_usage(tool))
    values = {}
    for field, text in zip(tool.inputs, typed, strict=False):
        try:
            values[field.key] = parse_entry(field, text).value
        except UserError as error:
            raise error.at(field.label) from error
    return values


def _list(console: Console) -> None:
    width = max(len(tool.id) for tool in TOOLS)
    for procedure in dict.fromkeys(tool.procedure for tool in TOOLS):
        console.say(procedure)
        for tool in TOOLS:
            if tool.procedure == procedure:
                console.say(f"  {tool.id:<{width}}  ", tool.title)


def _usage(tool: Tool) -> str:
    names = (field.key.upper() if field.required else f"[{field.key.upper()}]" for field in tool.inputs)
    return " ".join(("poverka tools", tool.id, *names))


def _describe(tool: Tool, console: Console) -> None:
    for line in (tool.title, tool.about, "", _usage(tool)):
        console.say(line)
    width = max((len(field.key) for field in tool.inputs), default=0)
    for field in tool.inputs:
        console.say(f"  {field.key.upper():<{width}}  ", _explained(field, console.words))


def _explained(field: Field, words: Words) -> object:
    return joined(
        joined(field.label, words.unit(field.unit), separator=", "),
        " | ".join(str(choice.value) for choice in field.choices),
        None if field.default is None else msg("tools.default", value=field.default),
        separator="; ",
    )
