"""The codes of countries."""

from ...model.message import UserError

# ISO 3166-1, alpha-2: each first letter with the second letters that follow it.
_COUNTRIES = {
    "A": "DEFGILMOQRSTUWXZ", "B": "ABDEFGHIJLMNOQRSTVWYZ", "C": "ACDFGHIKLMNORUVWXYZ", "D": "EJKMOZ",
    "E": "CEGHRST", "F": "IJKMOR", "G": "ABDEFGHILMNPQRSTUWY", "H": "KMNRTU", "I": "DELMNOQRST", "J": "EMOP",
    "K": "EGHIMNPRWYZ", "L": "ABCIKRSTUVY", "M": "ACDEFGHKLMNOPQRSTUVWXYZ", "N": "ACEFGILOPRUZ", "O": "M",
    "P": "AEFGHKLMNRSTWY", "Q": "A", "R": "EOSUW", "S": "ABCDEGHIJKLMNORSTVXYZ", "T": "CDFGHJKLMNORTVWZ",
    "U": "AGMSYZ", "V": "ACEGINU", "W": "FS", "Y": "ET", "Z": "AMW",
}  # fmt: skip


def is_country(typed: str | None) -> bool:
    code = (typed or "").strip().upper()
    return len(code) == 2 and code[1] in _COUNTRIES.get(code[0], "")


def country_code(typed: str) -> str:
    if not is_country(typed):
        raise UserError("dcc.wrong-country", typed=typed)
    return typed.strip().upper()
