"""Leaves for localisation: finding the robot in its map, closing loops, and checking drift."""

import math

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.registry import action, condition
from trundle.control.following.follower import turn_rate_for
from trundle.control.following.progress import ProgressWatch
from trundle.control.safety.escape import most_open_bearing
from trundle.core.geometry import wrap
from trundle.core.units import Size
from trundle.hardware.profile import Profile
from trundle.perception.localisation.places import likely_places
from trundle.perception.revisions import close_loop, relocate, remapping

_LOOKING_RATE = -1.0  # rad/s
_SHIFTING_SHARE, _SHIFTING_PATIENCE = 0.4, 10.0  # of the top speed; seconds


@condition
class IsLost(Condition):
    """The robot has yet to find itself in a given map, was picked up, or sees what does not fit."""

    def holds(self) -> bool:
        return self.robot.localiser.is_lost


class _Repositioning(Action):
    """An action that moves the robot in its map. It ends a tick later, so that the next step reads
    the new `pose`."""

    _ending: str | None

    def initialise(self) -> None:
        self._ending = None
        super().initialise()

    def update(self) -> Status:
        return self.succeed(self._ending) if self._ending else super().update()

    def succeed_next_tick(self, message: str) -> Status:
        """Stand for this tick, and then succeed with that message."""
        self._ending = message
        return self.stand(message)


@action
class Relocalise(_Repositioning):
    """Find the robot in its map from what it has seen. Fails unless exactly one place fits."""

    needs = ("lidar",)

    def start(self) -> None:
        robot = self.robot
        assert robot.scan_buffer.last_view
        beams, self._seen_from = robot.scan_buffer.last_view[0], robot.localiser.scanned_at
        costmap, hits = robot.costmap.snapshot(), robot.map.occupancy.hits.cells.copy()
        self._job = self.start_job(lambda: likely_places(costmap, hits, beams))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("searching the map")
        robot, places = self.robot, self._job.result()
        assert robot.scan_buffer.last_view
        heading = robot.scan_buffer.last_view[1].theta
        found = robot.localiser.find(robot.map.field, places, self._seen_from, heading)
        if found is None:
            return self.fail("the robot cannot tell where in its map it is")
        relocate(robot, found)
        return self.succeed_next_tick("found")


@action
class Wander(Action):
    """Drive a little way toward open floor, without a map, for another view."""

    distance: Size = 0.5
    needs = ("lidar",)

    def start(self) -> None:
        assert self.robot.scan_buffer.last_view
        (beams, seen_from), estimate = self.robot.scan_buffer.last_view, self.robot.pose_filter
        self._from, self._spent = estimate.unshifted, 0.0  # a lost robot's pose jumps
        turned = estimate.pose.theta - seen_from.theta
        self._heading = self._from.theta - turned + most_open_bearing(beams)

    def step(self) -> Status:
        robot, pose = self.robot, self.robot.pose_filter.unshifted
        speed = _SHIFTING_SHARE * robot.profile.drive.max_speed
        self._spent += robot.dt
        if self._from.distance_to(pose.point) >= self.distance:
            return self.succeed()
        if self._spent > _SHIFTING_PATIENCE + self.distance / speed:
            return self.succeed("went as far as there is room")
        if robot.cliff is not None or robot.bump is not None:
            self._heading = pose.theta + math.pi
            return self.drive(-speed)
        error = wrap(self._heading - pose.theta)
        return self.drive(speed * (abs(error) < 0.2), turn_rate_for(error, robot.profile))


@condition
class LoopFound(Condition):
    """The robot has come back to a place by another way, and its map does not quite join up."""

    reads = ("loop_closer",)

    def holds(self) -> bool:
        loops = self.robot.loop_closer
        return loops is not None and loops.has_correction


@action
class CloseLoop(_Repositioning):
    """Make the map again so that it joins up. Cleaned floor, hazards, rooms and dock move too."""

    reads = ("loop_closer",)

    def start(self) -> None:
        robot = self.robot
        is_due = robot.loop_closer is not None and robot.loop_closer.has_correction
        self._job = self.start_job(remapping(robot)) if is_due else None

    def step(self) -> Status:
        if self._job is None:
            return self.succeed("the map joins up")
        if not self._job.done():
            return self.stand("making the map again")
        before, robot = self.robot.pose, self.robot
        close_loop(robot, self._job.result())
        return self.succeed_next_tick(
            f"moved by {100 * before.distance_to(robot.pose_filter.pose.point):.0f} cm"
        )


@action
class LookAround(Action):
    """Turn once on the spot, slowly enough for the sonars to hear all that is near."""

    needs = ("sonar",)
    reads = ("looks",)

    def validate_robot(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def start(self) -> None:
        self._turned, self._watch = 0.0, ProgressWatch(patience=2.0, step=0.1)

    def step(self) -> Status:
        robot = self.robot
        self._turned += abs(robot.velocity.angular) * robot.dt
        if self._turned >= math.tau or self._watch.is_stuck(self._turned, robot.dt):
            robot.looks.places.append(robot.pose.point)
            robot.looks.last_at = robot.time
            return self.succeed(f"turned by {math.degrees(self._turned):.0f} deg")
        self.feedback_message = "listening"
        return self.drive(angular=_LOOKING_RATE)


@condition
class HasDrifted(Condition):
    """The sonars have not heard a wall for so long that the pose may be off by this much."""

    distance: Size = 0.015

    needs = ("sonar",)
    reads = ("drift",)

    def holds(self) -> bool:
        return self.robot.drift > self.distance
