"""Three made-up procedures that use what the built-in ones do not, and the keys that fill them in."""

import shutil
from pathlib import Path

FOLDER = Path(__file__).parent / "long_form"
_HEAD = ["M-1", "17", "Example Instruments", "Example Works", "Verifier 1", "Example Lab"]
_VALID = ["C-1", "2099-01-31"]
_CLIMATE = ["Room meter", *_VALID]

# By page. Each value ends in Enter; "" is an Enter alone.
KEYS = {
    "scale": {
        "instrument": _HEAD,
        "setup": ["kg", "30", "10 g", "1 3"],
        "pans": ["", "500 g", ""],
        "standards": [*_CLIMATE, "Set M1", *_VALID, "0.0015", ""],
        "room": ["20.5", "450"],
        "preparation": ["y"],
        "weighing": ["", "15.00", "4", "", "15.00", "6", "", "30.00", "3", "", "30.01", "9"],
        "repeatability": ["20", "", "20.00", "20.01", "20.00", ""],
        "room-end": ["20.7", "520"],
    },
    "pipette": {
        "instrument": _HEAD,
        "setup": ["100", "2"],
        "standards": [
            *_CLIMATE,
            *("Microbalance", *_VALID, "0.01"),
            *("Stopwatch 7", *_VALID),
            *("Thermometer T1", *_VALID, "0.05", ""),
        ],
        "room": ["20.5"],
        "preparation": ["y"],
        "volume": [
            *("", "20.1", "99.71", "99.85", "99.90", "99.78", ""),
            *("", "20.2", "99.61", "99.75", "99.93", "99.68", ""),
        ],
        "room-end": ["20.7"],
    },
    "balance": {
        "instrument": _HEAD,
        "setup": ["g", "0.001"],
        "standards": [
            *_CLIMATE,
            *("100 g", *_VALID, "100.0002", "0.0005"),
            *("50 g", *_VALID, "49.9999", "0.0003", ""),
        ],
        "room": ["20.5"],
        "preparation": ["y"],
        "indication": ["-", "0.000", "100 g", "100.001", "100 g + 50 g", "150.002"],
        "tare": ["50 g", "100 g", "100.001", "100.000", ""],
        "room-end": ["20.7"],
    },
}


def install(home):
    shutil.copytree(FOLDER, home.profiles, dirs_exist_ok=True)


def filled(app, name, until=None):
    """Start from the home screen, and stop before the page `until`."""
    app.enter(f"Test {name}", "")
    for page, values in KEYS[name].items():
        if page == until:
            break
        app.enter(*values)
        assert not app.work.refusal, app.screen
    return app
