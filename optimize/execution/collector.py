"""Python's garbage collector, set for the processes that are Hullfront's own: a command and its local workers."""

import gc


def collect_less() -> None:
    """A full collection walks all that has been imported. By default that is an eighth of a worker's start."""
    gc.set_threshold(2000, 10, 100)
