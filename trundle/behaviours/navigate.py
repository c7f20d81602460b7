"""What every action that drives a path is made of: four nodes, which show under it in the tree.

    go_to
    ├─ compute_path    runs a planner as a slow job; it fails if there is no path
    ├─ follow_path     steers along the path; it fails when it cannot go on
    ├─ wait_for_way    gives what is in the way a few seconds to move
    └─ plan_again      drops the path, or doubts what shuts the way; it fails after many setbacks

Once there is a path, the first of the last three that does not fail has the robot.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from trundle.behaviours.base import (
    FAILURE,
    INVALID,
    RUNNING,
    SUCCESS,
    Action,
    must_turn_on_the_spot,
)
from trundle.control.coverage.dirty_spots import slowed_for_dirt
from trundle.control.following.planned_path import PlannedPath
from trundle.control.following.progress import ProgressWatch
from trundle.core.geometry import Point, Pose
from trundle.core.jobs import Job
from trundle.core.kernels import Array
from trundle.core.registry import snake_case
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.hazards import TRUSTED_FOR
from trundle.perception.revisions import doubt_bumps, doubt_drops

Planning = Callable[[Costmap], Array | None]

_MOST_SETBACKS = 8  # in a row, without getting anywhere
_SOMEWHERE = 0.3  # metres from the last setback that count as having got somewhere
_PLANNING_SPEED = 0.4  # m/s; any faster, and the robot would roll well past the start of its path
_COURTESY = 4.0  # seconds that the robot waits for something in its way to move


@dataclass
class Trip:
    """What the four nodes share, from the start of their action to its end."""

    last_setback_at: Pose
    path: PlannedPath | None = None
    job: Job[PlannedPath | None] | None = None
    progress: ProgressWatch = field(default_factory=ProgressWatch)
    blockage: Point | None = None  # where the path has no room, in this tick
    setback: str | None = None  # why following has failed, unless the path is merely out of date
    setbacks: int = 0
    waited: float = 0.0  # seconds of courtesy that have been used up


class Navigate(Action):
    """An action that plans a path and drives it. A subclass says where to, in `planning`."""

    needs: ClassVar[tuple[str, ...]] = ("lidar or sonar",)
    drives = True

    def __init__(self) -> None:
        super().__init__()
        self.children = [kind(self) for kind in (ComputePath, FollowPath, WaitForWay, PlanAgain)]
        self._visited: list[Behaviour] = []

    @property
    def brush(self) -> bool:
        """Whether it cleans as it drives."""
        return False

    @abstractmethod
    def planning(self) -> Planning:
        """The function from a costmap to a path or None.

        It runs as a job, so it must not touch the robot.
        """

    @abstractmethod
    def without_route(self) -> Status:
        """The action's status when no path was found."""

    def on_arrival(self) -> Status:
        """The action's status on reaching the path's end."""
        return self.succeed("arrived")

    def is_outdated(self, path: PlannedPath) -> bool:
        """Whether what has been seen since planning calls for a new path."""
        return False

    def replan(self) -> Status:
        """Drop the path, and go on with a new one."""
        self.trip.path = self.trip.job = self.robot.followed = None
        return self.drive(brush=self.brush)

    def validate_robot(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def initialise(self) -> None:
        self.trip = Trip(self.robot.pose)
        super().initialise()

    def step(self) -> Status:
        if self.robot.localiser.is_lost:
            return self.fail("the robot is lost; put 'use: recover' at the top of a priority")
        compute_path, follow_path, wait_for_way, plan_again = self.children
        trip = self.trip
        if (trip.job or not trip.path) and self._tick(compute_path) == FAILURE:
            status, reason = self.without_route(), self.feedback_message
            if status == FAILURE and self._tick(plan_again) != FAILURE:
                return RUNNING
            self.feedback_message = reason
            return status
        if not trip.path:
            return RUNNING
        if (status := self._tick(follow_path)) != FAILURE:
            return self.on_arrival() if status == SUCCESS else status
        if self._tick(wait_for_way) == FAILURE and self._tick(plan_again) == FAILURE:
            return FAILURE
        return RUNNING

    def tick(self) -> Iterator[Behaviour]:
        before, self._visited = self._visited, []
        if self.status != RUNNING:
            self.initialise()
        if (status := self.update()) != RUNNING:
            self.stop(status)
        self.status = status
        for child in self.children if self._visited != before else ():
            if child.status is RUNNING and child not in self._visited:
                child.stop(INVALID)
        yield from self._visited
        yield self

    def stop(self, new_status: Status = INVALID) -> None:
        for child in self.children:
            if child.status == RUNNING or new_status == INVALID:
                child.stop(INVALID)
        super().stop(new_status)

    def _tick(self, child: Behaviour) -> Status:
        child.status = child.update()  # they have nothing to initialise or terminate
        self._visited.append(child)
        self.feedback_message = child.feedback_message
        return child.status


class _Stage(Behaviour):
    """One of the nodes under a `Navigate`."""

    def __init__(self, action: Navigate) -> None:
        super().__init__(snake_case(type(self).__name__))
        self.parent = self.action = action

    def say(self, status: Status, message: str) -> Status:
        """End this tick with that status and message."""
        self.feedback_message = message
        return status


class ComputePath(_Stage):
    """Runs the action's planning as a job. The robot stands meanwhile, unless it has a path."""

    def update(self) -> Status:
        action, trip = self.action, self.action.trip
        if trip.job is None and action.robot.velocity.linear <= _PLANNING_SPEED:
            _start_planning(action)
        if trip.job is None or not trip.job.done():
            action.drive(brush=action.brush)
            return self.say(RUNNING, "planning" if trip.job else "slowing down to plan")
        trip.path, trip.job, trip.progress = trip.job.result(), None, ProgressWatch()
        if trip.path is None:
            return self.say(FAILURE, "there is no path")
        return self.say(SUCCESS, f"found {trip.path.remaining:.1f} m")


class FollowPath(_Stage):
    """Steers along the path, bending it round what has been seen since it was planned."""

    def update(self) -> Status:
        action, trip, robot = self.action, self.action.trip, self.action.robot
        assert trip.path
        robot.followed, follower, tracks = trip.path, trip.path.follower, robot.map.tracks
        trip.blockage = trip.setback = None
        if trip.path.is_abandoned:
            return self.say(FAILURE, "another step has asked for a new path")
        if follower.is_astray:
            return self._set_back("it cannot keep to its route")
        if blockage := follower.keep_clear(robot.map.clearance, tracks):
            trip.blockage = blockage
            return self._set_back("the way is blocked")
        trip.waited = max(trip.waited - robot.dt / 4, 0.0)
        if trip.progress.is_stuck(follower.passed, robot.dt):
            tracks.mark_blocked(follower.ahead(0.08))
            return self._set_back(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        if trip.job is None and action.is_outdated(trip.path):
            if robot.profile.drive.max_speed > _PLANNING_SPEED:
                return self.say(FAILURE, "the path is out of date")
            _start_planning(action)  # and it drives on meanwhile
        twist = follower.steer(robot.pose, robot.velocity)
        if follower.has_arrived:
            return self.say(SUCCESS, "arrived")
        if (brush := action.brush) and "dirt_map" in robot:
            twist = slowed_for_dirt(twist, robot.dirt_map.spot_level, robot.profile)
        return self.say(action.drive(*twist, brush=brush), f"{follower.remaining:.1f} m to go")

    def _set_back(self, reason: str) -> Status:
        self.action.trip.setback = reason
        return self.say(FAILURE, reason)


class WaitForWay(_Stage):
    """Waits a while, since an obstacle on floor that was open may be a person who moves on."""

    def update(self) -> Status:
        action, trip, tracks = self.action, self.action.trip, self.action.robot.map.tracks
        if trip.blockage is None:
            return self.say(FAILURE, "nothing is in the way")
        trip.waited += action.robot.dt
        if trip.waited < _COURTESY and tracks.was_open(trip.blockage):
            return self.say(action.drive(brush=action.brush), "waiting for the way to clear")
        return self.say(FAILURE, "it is not going to move")


class PlanAgain(_Stage):
    """Drops the path, so that another is computed. It gives up if that keeps getting nowhere.

    If there was no path, it doubts the drops and bumps that may be why.
    """

    def update(self) -> Status:
        trip, robot = self.action.trip, self.action.robot
        if trip.path is None:
            since = robot.time - TRUSTED_FOR
            doubt_bumps(robot, bumps := robot.hazards.unconfirmed_bumps(since))
            if doubt_drops(robot, since) + len(bumps):
                return self.say(SUCCESS, "planning again, across drops and bumps that may be false")
            return self.say(FAILURE, "nothing is left to doubt")
        if trip.blockage and trip.setbacks >= _MOST_SETBACKS // 2:  # plans keep leading there
            robot.map.tracks.mark_blocked(trip.blockage)
        if trip.setback:
            if robot.pose.distance_to(trip.last_setback_at.point) > _SOMEWHERE:
                trip.setbacks, trip.last_setback_at = 0, robot.pose
            trip.setbacks += 1
            if trip.setbacks > _MOST_SETBACKS:
                return self.say(FAILURE, trip.setback)
        self.action.replan()
        return self.say(SUCCESS, "planning again")


def _start_planning(action: Navigate) -> None:
    planning, costmap, brush = action.planning(), action.robot.costmap.snapshot(), action.brush

    def plan() -> PlannedPath | None:
        route = planning(costmap)
        return None if route is None else PlannedPath(route, costmap, brush)

    action.trip.job = action.start_job(plan)
