"""Work for other processes, which must be able to import it."""

import os


def with_bulk(name):
    """More than a pipe holds, so that a helper waits in the middle of a write."""
    return name * 30_000, os.getpid()


def with_process(name):
    return name, os.getpid()


def dying(parent, name):
    if name == "file-25" and os.getpid() != parent:
        os._exit(1)
    return name
