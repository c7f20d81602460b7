"""The job's area, progress and time left, counted now and then without holding up a tick."""

import math

from trundle.control.coverage.estimate import Outlook
from trundle.core.jobs import Job, Jobs
from trundle.perception.beliefs import Beliefs

_PERIOD, _RESTING_PERIOD = 30.0, 120.0  # each count takes several passes over the whole map


class JobProgress:
    """Nothing is counted unless someone asks."""

    def __init__(self, beliefs: Beliefs, jobs: Jobs) -> None:
        self._beliefs, self._jobs, self._begun_at = beliefs, jobs, -math.inf
        self._job: Job[Outlook] | None = None
        self._outlook = Outlook()
        self._subject: object = None

    def latest(self) -> Outlook:
        beliefs, cleaning_job = self._beliefs, self._beliefs.cleaning_job
        subject = (
            cleaning_job.scope.name,
            cleaning_job.recharge_at,
            beliefs.is_lost,
            beliefs.battery.on_charger,
        )
        period = _RESTING_PERIOD if beliefs.battery.on_charger else _PERIOD
        if self._job is None and (
            subject != self._subject or beliefs.time - self._begun_at >= period
        ):
            self._subject, self._begun_at = subject, beliefs.time
            self._job = self._jobs.submit(Outlook.of(beliefs))
        if self._job and self._job.done():
            self._outlook, self._job = self._job.result(), None
        area, cleaned, left = self._outlook
        return Outlook(area, cleaned, left and max(left - (beliefs.time - self._begun_at), 0.0))
