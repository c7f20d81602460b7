"""Feeling the way round a table, with a downward sensor at each corner."""

import math
from typing import Annotated, Literal, cast

from py_trees.common import Status
from pydantic import Field

from trundle.apps.table.corners import Corners, CornerSensors
from trundle.apps.table.edge_responses import STOP, response_to, why_stop
from trundle.apps.table.laps import Lap
from trundle.apps.table.modules import TableKeys
from trundle.apps.table.ramp import Ramp
from trundle.apps.table.steering import in_the_way, leg_past, standoff, turn_to_pass
from trundle.apps.table.table import Table
from trundle.behaviours.base import Action, Condition, Leaf, must_turn_on_the_spot
from trundle.behaviours.registry import action, condition
from trundle.core.geometry import Twist, wrap
from trundle.core.units import Size, Speed
from trundle.hardware.profile import Profile
from trundle.perception.revisions import enclose

FeelingSpeed = Annotated[Speed, Field(ge=0.03, le=0.15)]

_CLOSE_ENOUGH = 0.002  # metres of a wheel's travel within which a move is done
_BACKING_RADIUS = 0.2  # metres; the radius of the arc on which it backs off
_INTO_CORNER = math.radians(50)  # the furthest that it turns to feel into a corner
_NO_WAY_BACK, _PATIENCE = 1.0, 10.0  # seconds of being refused by the guard


class OnTable(Leaf):
    """A leaf for a robot with a downward sensor at each corner."""

    reads = ("table",)

    @property
    def table(self) -> Table:
        """What the robot knows of the table."""
        return cast(TableKeys, self.robot).table

    def validate_robot(self, profile: Profile) -> str | None:
        if not CornerSensors(profile).are_complete:
            return f"'{profile.robot}' needs a cliff sensor at each corner, as 'tabletop' has"
        return must_turn_on_the_spot(profile)


class Feeling(OnTable, Action):
    """An action that moves gently enough to stop at an edge.

    It follows a ramp up to `speed`, the faster wheel's in m/s, from which it stops within 2 cm.
    """

    speed: FeelingSpeed = 0.1

    def start(self) -> None:
        self._ramp, self._refused_for = Ramp(self.robot.profile), 0.0
        self._origin, self._heading, self._turned = self.robot.pose, self.robot.pose.theta, 0.0

    def roll(self, ahead: float, within: float = math.inf, bend: float = 0.0) -> Status:
        """Drive forward (`ahead` 1) or back (-1) for a tick, able to stop `within` metres.

        `bend` is the curvature in 1/m, positive for turning left.
        """
        speed = ahead * self.speed
        return self._move(Twist(speed, abs(speed) * bend), within)

    def spin(self, way: float, within: float = math.inf) -> Status:
        """Turn on the spot for a tick, left if `way` is positive, able to stop `within` radians."""
        half_track = self.robot.profile.drive.track / 2
        rate = math.copysign(self.speed / half_track, way)
        return self._move(Twist(0.0, rate), within * half_track)

    def turn_by(self, angle: float) -> Status | None:
        """Turn for a tick toward `angle` radians from the action's start; None once there."""
        heading = self.robot.pose.theta
        self._turned, self._heading = self._turned + wrap(heading - self._heading), heading
        left = abs(angle) - math.copysign(1, angle) * self._turned
        is_there = left * self.robot.profile.drive.track / 2 < _CLOSE_ENOUGH
        return None if is_there else self.spin(angle, left)

    def drive_for(self, distance: float) -> Status | None:
        """Drive for a tick toward `distance` metres from the action's start; None once there."""
        left = distance - self.robot.pose.distance_to(self._origin.point)
        return None if left < _CLOSE_ENOUGH else self.roll(1, left)

    def halt(self) -> Status:
        """Stand for this tick, and start the ramp again from rest."""
        self._ramp.stop()
        return self.stand("stopping")

    def stop_at_edge(self) -> Status:
        """Stand, and succeed once a front corner is surely off the table.

        One reading stops the robot, but it takes several to be sure.
        """
        return self.succeed("at the edge") if self.table.surely_off & Corners.FRONT else self.halt()

    def _move(self, wanted: Twist, within: float) -> Status:
        robot = self.robot
        self._refused_for += robot.dt if robot.veto else 0.0
        if self._refused_for > _PATIENCE:
            return self.fail(f"cannot move: {robot.veto}")
        if robot.veto and not wanted.angular:
            self._ramp.stop()
        return self.drive(*self._ramp.toward(wanted, within))


@condition
class OppositeCornersOff(OnTable, Condition):
    """Two downward sensors that lie diagonally across the body both see no table."""

    def holds(self) -> bool:
        return response_to(self.table.surely_off) is STOP


@action
class GiveUpAtEdge(OnTable, Action):
    """Stand, and fail with what the downward sensors say."""

    def step(self) -> Status:
        off = self.table.surely_off
        return self.fail(why_stop(off) if response_to(off) is STOP else f"off the table: {off}")


@action
class BeginLap(OnTable, Action):
    """Set out round the table with its edge on that side. Any fence is lifted."""

    edge: Literal["left", "right"] = "right"

    def step(self) -> Status:
        robot = self.robot
        enclose(robot, None)
        self.table.lap = Lap(
            1 if self.edge == "left" else -1, robot.profile.drive, robot.pose.theta
        )
        return self.succeed()


@condition
class HasGoneRound(OnTable, Condition):
    """The lap has come round to where it began, and the robot is clear of the edge."""

    def holds(self) -> bool:
        lap, robot = self.table.lap, self.robot
        if not (lap and lap.pivot and lap.is_complete) or self.table.off:
            return False
        return robot.pose.distance_to(lap.pivot) > standoff(robot.profile)


@condition
class AtEdge(OnTable, Condition):
    """A front corner is off the table."""

    def holds(self) -> bool:
        return bool(self.table.surely_off & Corners.FRONT)


@action
class NoteEdge(OnTable, Action):
    """Take the point where a front corner is off the table as the next to work round."""

    def step(self) -> Status:
        table, pose = self.table, self.robot.pose
        if table.lap and (off := table.surely_off & Corners.FRONT):
            place = table.sensors.place_of(off & table.lap.leading or off)
            table.lap.meet_edge(pose.to_world(*place), pose)
        return self.succeed()


@action
class FeelIntoCorner(Feeling):
    """If the corner away from the edge met it first, turn until the other one meets it too.

    The table has a corner there, and that gives a point deep in it. Then it turns back, since
    the way that it came is the safe way out."""

    def start(self) -> None:
        super().start()
        self._way_back: float | None = None

    def step(self) -> Status:
        table, lap = self.table, self.table.lap
        if lap is None:
            return self.succeed()
        if self._way_back is None:
            if table.off & ~lap.leading and not table.surely_off & ~lap.leading:
                return self.halt()
            if not table.off & ~lap.leading and (status := self.turn_by(-lap.side * _INTO_CORNER)):
                return status
            self._way_back, self._turned = -self._turned, 0.0
        return self.turn_by(self._way_back) or self.succeed()


@action
class BackOff(Feeling):
    """Answer the corners' pattern until all are on the table, and there is room to turn."""

    def start(self) -> None:
        super().start()
        self._response, lap = response_to(self.table.surely_off), self.table.lap
        self._edge = lap.pivot if lap else None

    def step(self) -> Status:
        robot, table = self.robot, self.table
        if table.off != table.surely_off or response_to(table.off) is STOP:
            return self.halt()
        if self._refused_for > _NO_WAY_BACK:
            return self.succeed("there is no room to back off")
        if table.off:
            self._response = response_to(table.off)
        elif self._has_backed_enough():
            return self.succeed()
        self.feedback_message, ahead, turn = self._response
        if (
            ahead > 0
            and turn
            and in_the_way(robot.costmap.obstacle_points(), robot.pose, robot.profile)
        ):
            ahead = 0  # in a corner of the table, the turn must come first
        return self.roll(ahead, bend=turn / _BACKING_RADIUS) if ahead else self.spin(turn)

    def _has_backed_enough(self) -> bool:
        robot = self.robot
        if self._response.ahead >= 0 or robot.veto or self._edge is None:
            return True
        return robot.pose.distance_to(self._edge) > standoff(robot.profile)


@action
class TurnAlongEdge(Feeling):
    """Turn on the spot, so as to pass just clear of the point of the edge that was met last."""

    def start(self) -> None:
        super().start()
        robot, lap, self._angle = self.robot, self.table.lap, 0.0
        if lap and lap.pivot:
            self._angle = turn_to_pass(robot.pose, lap.pivot, lap.side, standoff(robot.profile))

    def step(self) -> Status:
        if (lap := self.table.lap) is None:
            return self.fail("no lap has been begun")
        if lap.trouble:
            return self.fail(lap.trouble)
        # Cornered, it must swing its corners out over the edge; the guard watches the wheels.
        if self.table.off & Corners.FRONT and not lap.is_cornered:
            return self.stop_at_edge()
        return self.turn_by(self._angle) or self.succeed()


@action
class DriveToEdge(Feeling):
    """Drive straight on, until the edge is met or the last point of it has been passed."""

    within: Size = 5.0

    def start(self) -> None:
        super().start()
        robot, lap = self.robot, self.table.lap
        pivot = lap.pivot if lap else None
        self._leg = leg_past(robot.pose, pivot, standoff(robot.profile)) if pivot else None

    def step(self) -> Status:
        robot, table = self.robot, self.table
        if table.off & Corners.FRONT:
            return self.stop_at_edge()
        if table.lap and (
            known := in_the_way(robot.costmap.obstacle_points(), robot.pose, robot.profile)
        ):
            table.lap.meet_edge(known, robot.pose)
            return self.succeed("an edge that is known lies ahead")
        if status := self.drive_for(self._leg or self.within):
            return status
        return self.succeed() if self._leg else self.fail(f"no edge within {self.within:g} m")
