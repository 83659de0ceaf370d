import sys

import pytest


def pytest_runtest_setup():
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals; packaging/test_portable.py types into its console")
