"""Every bench helper, in the order in which they are listed."""

from . import optics, prisms, sugar, weighing
from .tool import Tool

TOOLS: tuple[Tool, ...] = (
    *sugar.TOOLS,
    *optics.R142_TOOLS,
    *prisms.R142_TOOLS,
    *prisms.JJG_TOOLS,
    *optics.JJG_TOOLS,
    *weighing.TOOLS,
)
