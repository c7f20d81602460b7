"""What the tree and the wheels did, and when."""

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from trundle.trees.composites import When
from trundle.trees.run import Run

STOPPED, MOVING = "stopped", "moving"


class Trace:
    """A timed log of a run's steps and motion, for checking expectations.

    `starts` lists each time that an action or a subtree began, or began again. `motion` lists each
    change between stopped and moving.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._names = {node: run.tree.names_of(node) for node in run.tree.origins}
        self._order = {node: index for index, node in enumerate(run.tree.nodes)}
        self._running: set[Behaviour] = set()
        self.starts: list[tuple[float, str]] = []
        self.motion: list[tuple[float, str]] = [(0.0, STOPPED)]

    def note_tick(self) -> None:
        """Log what began in the last tick, and whether the wheels were commanded to move."""
        run, now = self._run, self._run.robot.time
        if run.ticked:
            named = [
                n
                for n in run.ticked
                if self._names.get(n) and not (isinstance(n, When) and n.skipped)
            ]
            for node in sorted(set(named) - self._running, key=self._order.__getitem__):
                self.starts += [(now, name) for name in self._names[node]]
            self._running = {node for node in named if node.status == Status.RUNNING}
        state = MOVING if any(run.command.velocity) else STOPPED
        if state != self.motion[-1][1]:
            self.motion.append((now, state))

    def is_running(self, name: str) -> bool:
        """Whether an action or a subtree of that name is running."""
        return any(name in self._names[node] for node in self._running)

    def first(self, what: str, since: float) -> float | None:
        """Seconds from `since` until the wheels were in that state, or that step began; or None."""
        if what in (STOPPED, MOVING) and [s for t, s in self.motion if t <= since][-1] == what:
            return 0.0
        log = self.motion if what in (STOPPED, MOVING) else self.starts
        return next((time - since for time, name in log if time > since and name == what), None)
