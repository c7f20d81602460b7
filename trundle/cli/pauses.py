"""Keeping the garbage collector's pauses out of a run."""

import gc
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trundle.trees.run import Run

_freeze_once = cache(gc.freeze)


def keep_pauses_short(run: "Run") -> None:
    """A full collection stops every thread for 0.1 s to look through the libraries. So it is told
    to leave alone all that has been loaded by the time the robot is ready to move."""
    if run.ticked:
        _freeze_once()
