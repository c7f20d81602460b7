"""The home as it was remembered and as it is marked, and how the job stands."""

import math

from trundle.storage.recording.topics import HOME, JOB, MEMORY
from trundle.storage.recording.watching import Watcher

_JOB_PERIOD = 1.0  # seconds


class HomeWatcher(Watcher):
    """The publisher of the home's memory at the start, its markings, and the job's progress."""

    _markings: object = None
    _has_begun = False

    def note(self) -> None:
        robot = self.run.robot
        if robot.map.memory and not self._has_begun:
            self.publish(MEMORY, robot.map.memory.pack())
        self._has_begun = True
        if robot.fences.markings is not self._markings:
            self._markings = robot.fences.markings
            self.publish_change(HOME, robot.fences.markings.model_dump())
        if self.is_due(JOB, _JOB_PERIOD) or self.run.outcome:
            area, cleaned, left = self.run.progress.latest()
            ring = robot.fences.enclosure
            is_at_work = "cleaning_job" in robot and robot.cleaning_job.is_chosen
            left_out = [] if is_at_work and not self.run.outcome else self.run.progress.left_out
            job = {
                "name": robot.cleaning_job.unfinished if "cleaning_job" in robot else None,
                "area": round(area, 1),
                "cleaned": round(cleaned, 3),
                "minutes_left": None if left is None else math.ceil(left / 60),
                "left_out": list(map(str, left_out)),
                "enclosure": None if ring is None else ring.round(2),
            }
            self.publish_change(JOB, job)
