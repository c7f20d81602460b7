"""Getting going again: with a wheel stuck, or where the way was blocked."""

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.planning.revisiting import beside_cut_off_floor, route_to_next_look
from trundle.control.safety.guard import STALLED_SPEED
from trundle.core.geometry import Point
from trundle.core.jobs import Job
from trundle.core.kernels import Array
from trundle.core.units import Duration
from trundle.perception.mapping.hazards import TRUSTED_FOR
from trundle.perception.revisions import doubt_bumps, doubt_drops, forget_blockages

_ROCKING_SECONDS, _ROCKING_PAUSE = 0.5, 1.5  # seconds of each push, and between pushes
_LOOKING_SECONDS = 2.5  # for the map to forget what is no longer there


@condition
class IsStuck(Condition):
    """A wheel that is driven does not turn."""

    def holds(self) -> bool:
        return bool(self.robot.wheels.stalled)


@action
class GetUnstuck(Action):
    """Rock gently back and forth until every wheel turns again."""

    patience: Duration = 90.0

    def start(self) -> None:
        self._spent = 0.0

    def step(self) -> Status:
        if not self.robot.wheels.stalled:
            return self.succeed()
        self._spent += self.robot.dt
        if self._spent > self.patience:
            return self.fail("a wheel does not turn; it is blocked, or its encoder is dead")
        rock, phase = divmod(self._spent, _ROCKING_PAUSE + _ROCKING_SECONDS)
        if phase < _ROCKING_PAUSE:
            return self.stand("pausing")
        self.feedback_message = "rocking"
        return self.drive(STALLED_SPEED if rock % 2 else -STALLED_SPEED)


@action
class ForgetBlockages(Action):
    """Forget the places where the robot stuck, and have every bump tried again at a creep."""

    def step(self) -> Status:
        forget_blockages(self.robot)
        return self.succeed()


@action
class DoubtHazards(Action):
    """Have drops, and bumps that cut off floor, tried again at a creep: they may be false. Those
    that were felt on a second occasion within `trusted_for` are spared."""

    trusted_for: Duration = TRUSTED_FOR

    def start(self) -> None:
        robot = self.robot
        since = robot.time - self.trusted_for
        self._doubted, bumps = doubt_drops(robot, since), robot.hazards.unconfirmed_bumps(since)
        self._job: Job[Array] | None = None
        if len(bumps):
            costmap = robot.costmap.snapshot()
            self._job = self.start_job(
                lambda: bumps[costmap.grid.look_up(beside_cut_off_floor(costmap), bumps)]
            )

    def step(self) -> Status:
        if self._job:
            if not self._job.done():
                return self.stand("looking for floor that is cut off")
            doubt_bumps(self.robot, self._job.result())
            self._doubted += len(self._job.result())
        return self.succeed(f"{self._doubted} points are doubted")


@action
class RevisitBlockages(Navigate):
    """Go and look at each place where dirty floor has been cut off since the rooms were found."""

    def start(self) -> None:
        self._looked_from: list[Point] = []
        self._look_left = 0.0

    def step(self) -> Status:
        self._look_left -= self.robot.dt
        return self.stand("looking") if self._look_left > 0 else super().step()

    def planning(self) -> Planning:
        looked_from = list(self._looked_from)
        return lambda costmap: route_to_next_look(costmap, looked_from)

    def on_arrival(self) -> Status:
        self._looked_from.append(self.robot.pose.point)
        self._look_left = _LOOKING_SECONDS
        return self.replan()

    def without_route(self) -> Status:
        return self.succeed(f"looked at {len(self._looked_from)}")
