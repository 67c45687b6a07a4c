"""For the processes that macroround starts itself. A program that imports the library keeps Python's settings."""

from __future__ import annotations

import atexit
import gc

ALLOCATIONS = 50_000  # between two runs of the garbage collector; Python's default is a few hundred


def collect_rarely() -> None:
    """Importing pandas and numba makes a million objects, none of them garbage.

    Searching them again and again, and once more at the end, takes a quarter of a quick job's time.
    """
    gc.set_threshold(ALLOCATIONS)
    atexit.register(gc.freeze)
