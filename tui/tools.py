"""The bench helpers, each as a form whose answer appears as it is filled in."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ..engine.catalog import offered
from ..model.message import msg
from .form import FormScreen
from .mode import ModeStack
from .picker import Item, Picker
from .reader import Reader

if TYPE_CHECKING:
    from ..lab.bench.tool import Tool


def open_tools(shell: ModeStack, procedure: str = "") -> None:
    """List the helpers of the procedure in hand first."""
    from ..lab.bench.tools import TOOLS

    names = {offer.id: offer.name for offer in offered(shell.lab.home)[0]}
    tools = sorted(TOOLS, key=lambda tool: tool.procedure != procedure)
    items = [Item(tool.title, partial(_open, shell, tool), "", names[tool.procedure]) for tool in tools]
    shell.push(Picker(shell, msg("work.tools-title"), items))


def _open(shell: ModeStack, tool: "Tool") -> None:
    def results(values: dict[str, Any]) -> Sequence[object]:
        return tool.run(values) if all(field.key in values for field in tool.inputs if field.required) else ()

    if tool.inputs:
        shell.push(FormScreen(shell, tool.title, tool.inputs, {}, about=tool.about, results=results))
    else:
        shell.push(Reader(shell, tool.title, [(0, tool.about), *((1, text) for text in tool.run({}))]))
