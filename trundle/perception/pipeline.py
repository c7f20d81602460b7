"""Perception as a whole: readings in, and the blackboard brought up to date."""

from collections.abc import Iterable

from trundle.core.blackboard import Namespace
from trundle.core.jobs import Jobs
from trundle.core.pipeline import Pipeline
from trundle.hardware.backend import Command, Readings
from trundle.hardware.profile import Profile
from trundle.perception.keys import PerceptionKeys

INPUTS = ("profile", "raw_readings", "command")


class Perception(Pipeline):
    """The modules behind some keys, fed with a backend's readings. `blackboard` reads every key.

    With no `namespace` it stands alone, outside any mission. With no `jobs`, no loops are closed
    and no walls are found.
    """

    def __init__(
        self,
        profile: Profile,
        keys: Iterable[str] = ("costmap", "waiting_for"),
        jobs: Jobs | None = None,
        namespace: Namespace | None = None,
    ) -> None:
        super().__init__(profile, jobs, namespace or Namespace(), INPUTS)
        self._inputs = PerceptionKeys(self.namespace, "the run", (), INPUTS)
        self._inputs.profile = profile
        self.blackboard = PerceptionKeys(self.namespace, "the caller")
        self.require(keys, "the run")

    def update(self, readings: Readings, command: Command) -> None:
        """Take in a tick's readings. `command` is the one that held during that tick."""
        self._inputs.raw_readings, self._inputs.command = readings, command
        self.step(readings.time)
