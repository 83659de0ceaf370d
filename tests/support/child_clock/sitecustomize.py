"""Sets the clock of a Python that a test starts. The product itself has no way to be told the date."""

import os
import sys

# time_machine imports pytest if it can, which would slow every start.
sys.modules["pytest"] = None
import time_machine  # noqa: E402

del sys.modules["pytest"]
time_machine.travel(os.environ["TESTS_CLOCK"], tick=False).start()
