"""Work for other processes, which must be able to import it."""

import os
import signal


def interrupted(parent, name):
    """Return more than a pipe holds. Signals cut its writing short, as Ctrl+Z would."""
    assert os.getpid() != parent
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 0.0001, 0.0001)
    return name * 30_000


def with_process(name):
    return name, os.getpid()


def dying(parent, name):
    if name == "file-25" and os.getpid() != parent:
        os._exit(1)
    return name
