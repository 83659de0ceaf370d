"""Every limit on a single input, at its border and just past it."""

import pytest

from support.judging import outcome

ROOM = "conditions/1/"
DOSE = "series/dose-5.0/"

LIMITS = [
    ("r142-pass", ROOM + "temperature", "18", "17.99", "invalid 4.2"),
    ("r142-pass", ROOM + "temperature", "22", "22.01", "invalid 4.2"),
    ("r142-pass", ROOM + "humidity", "20", "19.9", "invalid 4.2"),
    ("r142-pass", ROOM + "humidity", "80", "80.1", "invalid 4.2"),
    ("r142-pass", "setup/warm_up_minutes", "30", "29.9", "invalid 7.1.4"),
    ("r142-pass", "setup/acclimatised_hours", "12", "11.9", "invalid 7.1.8"),
    ("r142-pass", "setup/thermostat_reading", "19.9", "19.89", "fail 7.3.2"),
    ("r142-pass", "setup/thermostat_reading", "20.1", "20.11", "fail 7.3.2"),
    ("r142-pass", "series/water/temperature", "18", "17.99", "invalid 4.2"),
    ("jjg-periodic", ROOM + "temperature", "18", "17.99", "invalid 5.1.2.1"),
    ("jjg-periodic", ROOM + "temperature", "22", "22.01", "invalid 5.1.2.1"),
    ("jjg-periodic", ROOM + "humidity", "84.99", "85", "invalid 5.1.2.2"),
    ("jjg-periodic", "setup/acclimatised_hours", "24", "23.9", "invalid 5.1.2.1"),
    ("jjg-periodic", "standards/F2/uncertainty", "5e-6", "5.01e-6", "invalid 5.1.1.1"),
    ("jjg-periodic", "standards/F2/k", "3", "2.99", "invalid 5.1.1.1"),
    ("sulfur-initial", ROOM + "temperature", "15", "14.9", "invalid 6.1"),
    ("sulfur-initial", ROOM + "temperature", "25", "25.1", "invalid 6.1"),
    ("sulfur-initial", ROOM + "humidity", "80", "80.1", "invalid 6.1"),
    ("sulfur-initial", ROOM + "voltage", "198", "197.9", "invalid 6.1"),
    ("sulfur-initial", ROOM + "voltage", "242", "242.1", "invalid 6.1"),
    ("sulfur-initial", "standards/ULSD-80/relative_error", "5", "5.01", "invalid 4.1"),
    ("sulfur-initial", "standards/SMO-500/relative_error", "3", "3.01", "invalid 4.1"),
    ("trm-pass", ROOM + "humidity", "20", "19.9", "invalid 6.1"),
    ("trm-pass", ROOM + "humidity", "80", "80.1", "invalid 6.1"),
    ("trm-pass", ROOM + "pressure", "96", "95.9", "invalid 6.1"),
    ("trm-pass", ROOM + "pressure", "104", "104.1", "invalid 6.1"),
    ("trm-pass", ROOM + "voltage", "198", "197.9", "invalid 6.1"),
    ("trm-pass", ROOM + "voltage", "242", "242.1", "invalid 6.1"),
    ("trm-pass", ROOM + "frequency", "47", "46.9", "invalid 6.1"),
    ("trm-pass", ROOM + "frequency", "53", "53.1", "invalid 6.1"),
    ("trm-pass", ROOM + "temperature", "23.0", "23.01", "invalid 6.2"),  # the other record has 21.0
    ("trm-pass", ROOM + "temperature", "19.0", "18.99", "invalid 6.2"),
    ("trm-pass", "setup/acclimatised_hours", "5", "4.9", "invalid 7.2"),
    ("trm-pass", "setup/warm_up_minutes", "30", "29", "invalid 8.4.3.2"),
    ("trm-pass", "standards/E-3/error", "0.048", "0.0481", "invalid 3.1"),
    ("doser-adsorption", ROOM + "temperature", "18", "17.9", "invalid 2.1"),
    ("doser-adsorption", ROOM + "temperature", "22", "22.1", "invalid 2.1"),
    ("doser-adsorption", DOSE + "temperature", "18", "17.9", "invalid 2.1"),
    ("doser-adsorption", DOSE + "temperature", "30", "30.1", "invalid 2.1"),
    ("doser-adsorption", DOSE + "room_temperature", "[20.2, 20.7]", "[20.2, 20.71]", "invalid 2.1"),
    (
        "doser-adsorption",
        DOSE + "room_temperature",
        "[20.2, 19.7, 20.2]",
        "[20.2, 19.7, 20.3]",
        "invalid 2.1",
    ),
    (
        "doser-adsorption",
        DOSE + "balance_temperature",
        "20.5",
        "20.51",
        "invalid 2.1",
    ),  # the room: 20.2, 20.4
    ("doser-adsorption", DOSE + "balance_temperature", "19.9", "19.89", "invalid 2.1"),
    ("doser-adsorption", DOSE + "saturation", "[9, 9, 9.00015]", "[9, 9, 9.00016]", "invalid 3.3.3"),
    ("doser-adsorption", DOSE + "guard_after/0", "11.80010", "11.80011", "invalid 3.3.3"),
    ("doser-adsorption", DOSE + "guard_after/0", "11.79990", "11.79989", "invalid 3.3.3"),
    ("doser-adsorption", DOSE + "after/0", "12.30001", "12.30000", "invalid 3.3.3"),
    ("doser-weighing", "series/dose-1.0/after/0", "12.30001", "12.30000", "invalid 3.4.5"),
]


@pytest.mark.parametrize(("name", "key", "border", "past", "expected"), LIMITS)
def test_limit(name, key, border, past, expected):
    assert outcome(name, f"{key} = {border}") == "pass"
    assert outcome(name, f"{key} = {past}") == expected


@pytest.mark.parametrize(("border", "past"), [("15", "14.9"), ("25", "25.1")])
def test_reflectometer_room_temperature(border, past):
    other = f"conditions/0/temperature = {border}"
    assert outcome("trm-pass", other, f"{ROOM}temperature = {border}") == "pass"
    assert outcome("trm-pass", other, f"{ROOM}temperature = {past}") == "invalid 6.1"


@pytest.mark.parametrize(("border", "past"), [("18", "17.9"), ("22", "22.1")])
def test_room_temperature_of_a_dose(border, past):
    balance = f"{DOSE}balance_temperature = {border}"
    assert outcome("doser-adsorption", balance, f"{DOSE}room_temperature = [{border}, {border}]") == "pass"
    assert (
        outcome("doser-adsorption", balance, f"{DOSE}room_temperature = [{border}, {past}]") == "invalid 2.1"
    )


CHECKS = {
    "r142-pass": "preparation 7.1 invalid; inspection 7.2.1 sight; range 7.3.2 fail; scale_start 7.3.2 fail;"
    " software 7.3.2 fail",
    "jjg-periodic": "preparation 5.1.1 invalid; accessories 4.2 sight; appearance 4.1 sight;"
    " imaging 4.3 fail; parallax 4.4 fail; parallelism 4.5 fail",
    "jjg-in-service": "appearance 4.1 sight; imaging 4.3 fail",  # not required, but judged if there
    "sulfur-initial": "preparation 6.3 invalid; inspection 7.1 sight; trial 7.4.1 fail",
    "trm-pass": "preparation 7 invalid; inspection 8.1 sight; software 8.3 sight; trial 8.2 fail",
    "doser-comparison": "preparation 2.1 invalid; inspection 3.1 sight; trial 3.2 fail; leak_test 2.1 fail",
}


@pytest.mark.parametrize(
    ("name", "key", "clause", "kind"),
    [(name, *check.split()) for name, checks in CHECKS.items() for check in checks.split(";")],
)
def test_a_check_that_is_false(name, key, clause, kind):
    change = f"checks/{key} = false"
    assert outcome(name, change) == f"{'invalid' if kind == 'invalid' else 'fail'} {clause}"
    in_a_hot_room = outcome(name, change, ROOM + "temperature = 35")
    assert in_a_hot_room.split()[0] == ("fail" if kind == "sight" else "invalid")
