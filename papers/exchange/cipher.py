"""The cipher of a lab's verification mark, as the schema of ФГИС «Аршин» admits it."""

import re

from ...model.message import UserError


def check_cipher(text: str) -> None:
    """Raise UserError unless it is one to three Cyrillic capitals, or blank: a lab may have none."""
    if not re.fullmatch("[А-Я]{0,3}", text.strip()):
        raise UserError("exchange.not-a-cipher", typed=text.strip()[:40])
