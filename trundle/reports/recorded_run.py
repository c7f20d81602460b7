"""A run that keeps what its report will need."""

import time
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from trundle.errors import InputError, blame
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile
from trundle.reports.outputs import report_of, write_outputs
from trundle.reports.record import Record, Truth
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome, Run


class RecordedRun(Run):
    def __init__(self, mission: Mission, profile: Profile, backend: Backend) -> None:
        super().__init__(mission, profile, backend)
        self._route = array("f")
        self._began = time.perf_counter()

    def log_to(self, folder: Path) -> None:
        """Where files go that must be written even if this process is killed."""

    def tick(self) -> Outcome | None:
        super().tick()
        if not self.beliefs.wheels.at_rest:
            self._route.extend((*self.beliefs.filter.pose.point, self.command.brush))
        return self.outcome

    def complete(self, after_tick: Callable[[Run], None] | None = None) -> Record:
        """Tick to the end, and close the run. An exception in a tick ends it as an `error`."""
        with self:
            while self._tick_or_give_up() is None:
                if after_tick:
                    after_tick(self)
        return self.record()

    def finish(self, out: str | Path | None = None) -> dict[str, Any]:
        """Run to the end and return the report. With `out`, write the run's files there."""
        record = self.complete()
        return report_of(record) if out is None else write_outputs(record, Path(out))

    def record(self) -> Record:
        """What has become of a run that has been closed."""
        assert self.outcome
        return Record(
            mission=self.mission.name,
            outcome=self.outcome,
            beliefs=self.beliefs,
            route=np.array(self._route).reshape(-1, 3),
            hand_offs=self.robot.hand_offs,
            tick_seconds=np.array(self.tick_seconds, float),
            wall_seconds=time.perf_counter() - self._began,
            truth=self._truth(),
        )

    def _truth(self) -> Truth | None:
        return None

    def _tick_or_give_up(self) -> Outcome | None:
        try:
            return self.outcome or self.tick()
        except InputError:
            raise
        except Exception as error:  # most likely a plugin's; the run's files help to find it
            self.outcome = Outcome("error", blame(error))
            return self.outcome
