"""Reads a DCC back, and checks what its schema does not: units, refTypes, references and list lengths."""

from xml.etree import ElementTree

from dsi_unit import DsiUnit

NS = {"": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
# Those of PTB's good-practice certificates, and two that other generators use; each with where it may stand.
REF_TYPES = {
    "identification": "serialNumber",
    "statement": "conformity recalibration",
    "metaData": "conformity",
    "usedMethod": "calibrationMethod",
    "measuringEquipment": "normalUsed",
    "influenceCondition": "temperature humidityRelative adjustment",
    "quantity": "referenceValue measuredValue measurementError toleranceLimitLower toleranceLimitUpper "
    "acceptanceLimitLower acceptanceLimitUpper temperatureMin temperatureMax humidityRelativeMin "
    "humidityRelativeMax",
}


def tag(element):
    return element.tag.partition("}")[2]


def texts(element, path):
    return [found.text for found in element.iterfind(path, NS)]


def column(element, ref_type, name="si:valueXMLList"):
    """The items of one list, over all the quantities of this refType."""
    return " ".join(texts(element, f".//quantity[@refType='basic_{ref_type}']//{name}")).split()


def own_column(element, ref_type, name="valueXMLList"):
    """The same, without the limits that the quantities hold."""
    path = f".//quantity[@refType='basic_{ref_type}']/si:realListXMLList/si:{name}"
    return " ".join(texts(element, path)).split()


def checked(content):
    root = ElementTree.fromstring(content)
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert {element.get("refId") for element in root.iter()} - {None} == set(ids)
    for element in root.iter():
        if ref_type := element.get("refType"):
            assert ref_type in [f"basic_{name}" for name in REF_TYPES[tag(element)].split()]
    for unit in set(texts(root, ".//si:unitXMLList")):
        assert unit.startswith("|") or DsiUnit(unit).valid, unit
    for table in (*root.iterfind(".//list", NS), *root.iterfind(".//quantity", NS)):
        lists = (e for e in table.iter() if tag(e).endswith("XMLList") and not len(e))
        assert len({len(e.text.split()) for e in lists if tag(e) != "unitXMLList"}) == 1
    return root
