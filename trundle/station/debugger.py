"""Pausing, stepping, pacing and breakpoints."""

import math
import threading
import time
from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from trundle.storage.recording.decisions import FAILED, RUNNING, SKIPPED, SUCCEEDED, letter_of
from trundle.trees.run import Run

_LONGEST_WAIT = 0.05  # seconds that one call of `lets_tick` may block
_MOST_LAG = 0.25  # seconds; time lost beyond this is not made up by hurrying
_PAUSE = "pause"  # the name of the hold that a pause puts on the run
_ENDS = {SUCCEEDED: "success", FAILED: "failure"}


class Debugger:
    """The gate on a run's ticks, which paces, pauses and steps it. Any thread may command it.

    `speed` is a multiple of real time. A simulator is paused by not ticking it; a real robot goes
    on sensing, with its tree and its wheels held.
    """

    def __init__(self, speed: float = math.inf, is_paused: bool = False) -> None:
        self.speed, self.is_paused = speed, is_paused
        self.breakpoints: frozenset[tuple[str, str]] = frozenset()  # a node's path, and an event
        self.hit: dict[str, str] | None = None
        self._run: Run | None = None
        self._steps, self._due = 0, 0.0
        self._letters: dict[Behaviour, str] = {}
        self._news = threading.Event()

    def status(self) -> dict[str, object]:
        """The pause, the speed, the breakpoints and the one last hit, for the status message."""
        return {
            "paused": self.is_paused,
            "speed": self.speed if math.isfinite(self.speed) else None,
            "stepped": bool(self._run and self._run.backend.is_stepped),
            "breakpoints": sorted(self.breakpoints),
            "hit": self.hit,
        }

    def pause(self, steps: int = 0) -> None:
        """Pause at once, or after letting `steps` more ticks through."""
        self.is_paused, self._steps, self.hit = True, self._steps + steps, None
        if self._run and not steps:
            self._run.hold(_PAUSE)  # even a tick that has begun
        self.nudge()

    def resume(self) -> None:
        """End a pause, and drop any steps still to be taken."""
        self.is_paused, self._steps, self.hit = False, 0, None
        self.nudge()

    def nudge(self) -> None:
        """Cut short the wait for the next tick."""
        self._due = 0.0
        self._news.set()

    def lets_tick(self, run: Run) -> bool:
        """Whether it is time for a tick. It waits briefly before it returns False; call again."""
        self._run, is_held = run, self.is_paused and not self._steps
        (run.holds.add if is_held else run.holds.discard)(_PAUSE)
        if not run.backend.is_stepped:
            return True
        now = time.monotonic()
        if is_held or now < self._due:
            self._news.wait(_LONGEST_WAIT if is_held else min(self._due - now, _LONGEST_WAIT))
            self._news.clear()
            return False
        on_time = self._due if now - self._due < _MOST_LAG else now
        self._due = on_time + run.robot.profile.dt / self.speed
        return True

    def wait_for_turn(self, run: Run) -> None:
        """Block until the next tick is due, or the run has ended."""
        while not (run.outcome or self.lets_tick(run)):
            pass

    def note_tick(self, run: Run) -> None:
        """Count off a step, and pause if the last tick hit a breakpoint."""
        if self._steps and not run.robot.operator_input.is_held:
            self._steps -= 1
        if not run.ticked:
            return
        before, self._letters = self._letters, {n: letter_of(n, s) for n, s in run.ticked.items()}
        if self.breakpoints and before != self._letters:
            for node, event in _events(before, self._letters):
                if (path := run.tree.path_of(node), event) in self.breakpoints:
                    self.is_paused, self._steps, self.hit = True, 0, {"path": path, "on": event}
                    return


def _events(
    before: dict[Behaviour, str], now: dict[Behaviour, str]
) -> Iterator[tuple[Behaviour, str]]:
    """The nodes' starts and ends. A condition that is false in every tick fails only once."""
    for node, letter in now.items():
        if letter not in (before.get(node), SKIPPED):
            if before.get(node) != RUNNING:
                yield node, "start"
            if letter in _ENDS:
                yield node, _ENDS[letter]
