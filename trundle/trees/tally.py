"""How much floor is known and cleaned, counted now and then without holding up a tick."""

import math
from typing import NamedTuple

from trundle.jobs import Job, Jobs
from trundle.perception.beliefs import Beliefs


class Floor(NamedTuple):
    area: float = 0.0
    cleaned: float = 0.0


class Tally:
    def __init__(self, period: float) -> None:
        self._period, self._begun_at = period, -math.inf
        self._job: Job[Floor] | None = None
        self._floor = Floor()

    def latest(self, beliefs: Beliefs, jobs: Jobs, now: float) -> Floor:
        if self._job is None and now - self._begun_at >= self._period:
            plan, self._begun_at = beliefs.floor_plan(), now
            self._job = jobs.submit(lambda: Floor(plan.area(plan.owed), plan.coverage))
        if self._job and self._job.done():
            self._floor, self._job = self._job.result(), None
        return self._floor
