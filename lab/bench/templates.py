"""Starting points for a new standard's record."""

from decimal import Decimal
from typing import Any

from ...calc.immutable import immutable
from ...calc.liquids import REFERENCE_LIQUIDS
from ...model.message import Message
from .names import LIQUIDS


@immutable
class Template:
    """`nominal` is only a hint. `values` may be prefilled: nothing that a certificate must state is in it."""

    id: str
    name: Message
    nominal: Decimal
    values: dict[str, Any]


# R 142, Annex 3. Its note leaves the value, uncertainty and temperature coefficient to the certificate.
TEMPLATES: dict[str, tuple[Template, ...]] = {
    "oiml-r142": tuple(
        Template(id_, LIQUIDS[id_], nominal, {"role": "reference"})
        for id_, nominal in REFERENCE_LIQUIDS.items()
    )
}
