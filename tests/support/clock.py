"""The moment at which every test runs. `time.monotonic` and the times of files stay real."""

from datetime import UTC, datetime
from pathlib import Path

# After the last stored file was issued, and before the standards of the samples expire.
NOW = datetime(2026, 12, 25, 12, 0, tzinfo=UTC)
# What gives the same clock and zone to a Python that a test starts.
CHILD_CLOCK = {
    "PYTHONPATH": str(Path(__file__).with_name("child_clock")),
    "TESTS_CLOCK": NOW.isoformat(),
    "TZ": "UTC",
}
