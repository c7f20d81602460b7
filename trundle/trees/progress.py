"""How a cleaning job stands: its progress, counted at intervals, and what it has left out."""

import math

from trundle.behaviours.robot import Robot
from trundle.control.coverage.estimate import Outlook
from trundle.core.jobs import Job, Jobs
from trundle.perception.home.cleaning_job import CleaningJob, LeftOut
from trundle.perception.home.left_out import left_out, listed

_NO_JOB = CleaningJob()
# seconds between counts, off and on the charger; each takes several passes over the whole map
_PERIOD, _RESTING_PERIOD = 30.0, 120.0


class JobProgress:
    """The cleaning job's progress, which is counted only when `latest` is called.

    `left_out` is the floor that the last job to end did not clean.
    """

    def __init__(self, robot: Robot, jobs: Jobs) -> None:
        self._robot, self._jobs, self._begun_at = robot, jobs, -math.inf
        self._job: Job[Outlook] | None = None
        self._outlook = Outlook()
        self._subject: object = None
        self.left_out: list[LeftOut] = []

    def judge(self) -> str:
        """Find `left_out`, which is slow. Returns the words that a mission's reason gains by it."""
        robot = self._robot
        if not ("cleaning_job" in robot and robot.cleaning_job.is_chosen):
            return ""
        self.left_out = left_out(robot.costmap.snapshot(), robot.hazards.bumps)
        self.left_out += robot.cleaning_job.written_off
        return f"; left out {listed(self.left_out)}" if self.left_out else ""

    def latest(self) -> Outlook:
        """The last count, with its time left brought up to now. It starts a new count if due."""
        robot = self._robot
        cleaning_job = robot.cleaning_job if "cleaning_job" in robot else _NO_JOB
        subject = (
            cleaning_job.scope.name,
            cleaning_job.recharge_at,
            robot.localiser.is_lost,
            robot.battery_state.on_charger,
        )
        period = _RESTING_PERIOD if robot.battery_state.on_charger else _PERIOD
        if self._job is None and (
            subject != self._subject or robot.time - self._begun_at >= period
        ):
            self._subject, self._begun_at = subject, robot.time
            self._job = self._jobs.submit(Outlook.of(robot))
        if self._job and self._job.done():
            self._outlook, self._job = self._job.result(), None
        area, cleaned, left = self._outlook
        return Outlook(area, cleaned, left and max(left - (robot.time - self._begun_at), 0.0))
