"""The history topic, from which the page draws its plots and its timeline."""

from py_trees.common import Status

from trundle.storage.recording.topics import HISTORY, as_json
from trundle.storage.recording.watching import Watcher
from trundle.trees.run import Outcome

_SAMPLE_PERIOD = 0.5  # seconds


class HistoryWatcher(Watcher):
    """The publisher of the history: regular samples, and the events `doing`, `veto` and `end`.

    A sample is a list of time, x, y, speed, commanded speed, battery and brush. Events are objects.
    """

    _doing: object = None
    _veto: str | None = None
    _outcome: Outcome | None = None

    def note(self) -> None:
        run, robot = self.run, self.run.robot
        if self.is_due(HISTORY, _SAMPLE_PERIOD):
            figures = robot.time, *robot.pose.point, robot.velocity.linear, run.command.velocity[0]
            sample = [*(round(figure, 3) for figure in figures), round(robot.battery, 4)]
            self.publish(HISTORY, as_json([*sample, int(run.command.brush)]))
        if (doing := (run.tree.root.tip(), robot.room, run.robot.waiting_for)) != self._doing:
            self._doing = doing
            self._tell(doing=self._names())
        if robot.veto != self._veto:
            self._veto = robot.veto
            if robot.veto and any(robot.request.velocity):
                self._tell(veto=robot.veto, at=robot.pose.point)
        if run.outcome and run.outcome is not self._outcome:
            self._outcome = run.outcome
            self._tell(end=run.outcome.status, reason=run.outcome.reason)

    def _names(self) -> list[str]:
        """The mission, its outermost subtree or room that is at work, and the action."""
        run, node = self.run, self.run.tree.root.tip()
        if run.robot.waiting_for or node is None or node.status != Status.RUNNING:
            return [run.mission.name, "", run.activity if run.robot.waiting_for else ""]
        action, part = node.name, str(run.robot.room or "")
        while node:
            part = next(iter(run.tree.origins[node].subtrees), part)
            node = node.parent
        return [run.mission.name, part, action]

    def _tell(self, **event: object) -> None:
        self.publish(HISTORY, as_json({"time": round(self.run.robot.time, 3), **event}))
