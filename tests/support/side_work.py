"""Work for other processes, which must be able to import it."""

import os


def with_process(name):
    return name, os.getpid()


def dying(parent, name):
    if name == "file-25" and os.getpid() != parent:
        os._exit(1)
    return name
