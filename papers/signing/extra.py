"""The libraries of the extra `sign`, which take a second to load and may be absent."""

import logging
import warnings
from importlib import import_module

from ...model.message import UserError


def load_libraries() -> None:
    """Call it before importing a module that needs them."""
    for name in ("pyhanko", "pyhanko_certvalidator"):
        logger = logging.getLogger(name)
        if not logger.handlers:  # or their tracebacks would be printed beside our messages
            logger.addHandler(logging.NullHandler())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of DSA, which is not used here
            import_module("pyhanko.sign.validation")
    except ImportError as error:
        raise UserError("signing.no-extra", reason=str(error)) from error
