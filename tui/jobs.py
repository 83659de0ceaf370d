"""Work that crosses threads. Other threads never touch a mode: they post work for the screen's thread."""

import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ..model.message import UserError

Result = TypeVar("Result")


def outcome_or_error(work: Callable[[], Result]) -> Result | UserError:
    """For a job whose screen must be put in order before its error is shown."""
    try:
        return work()
    except UserError as error:
        return error


class Jobs:
    def __init__(self) -> None:
        self.posted: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self.wake: Callable[[], object] = lambda: None  # asks the screen's thread to run what is posted
        self.running = 0  # in the background
        self.last_key = 0.0  # when it was pressed: long jobs give way to typing

    def post(self, action: Callable[[], object] = lambda: None) -> None:
        self.posted.put(action)
        self.wake()

    def background(self, work: Callable[[], Result], done: Callable[[Result], object]) -> None:
        """Keep the keyboard alive during slow work. Its error is raised where `done` would have run."""

        def finish(outcome: Any, error: Exception | None) -> None:
            self.running -= 1
            if error is not None:
                raise error
            done(outcome)

        def run() -> None:
            try:
                outcome = work()
            except Exception as error:
                self.post(lambda error=error: finish(None, error))
            else:
                self.post(lambda: finish(outcome, None))

        self.running += 1
        threading.Thread(target=run, daemon=True).start()
