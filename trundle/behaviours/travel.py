"""What every action that drives a route shares: plan, follow, and plan again when blocked."""

from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar

from py_trees.common import Status

from trundle.behaviours.base import Action, must_turn_on_the_spot
from trundle.control.coverage.dirty_spots import slowed_for_dirt
from trundle.control.following.planned_path import PlannedPath
from trundle.control.following.progress import ProgressWatch
from trundle.core.geometry import Point
from trundle.core.jobs import Job
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap

Planning = Callable[[Costmap], Array | None]

_MOST_SETBACKS = 8  # in a row, without getting anywhere
_SOMEWHERE = 0.3
_PLANNING_SPEED = 0.4  # any faster, and the robot would roll well past the start of its route
_COURTESY = 4.0  # seconds


class Travel(Action):
    needs: ClassVar[tuple[str, ...]] = ("lidar or sonar",)

    @property
    def brush(self) -> bool:
        return False

    @abstractmethod
    def planning(self) -> Planning:
        """The slow work that gives a route, or None. It must not touch the robot."""

    @abstractmethod
    def without_route(self) -> Status:
        """What it means that no route was found."""

    def validate(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def on_arrival(self) -> Status:
        return self.succeed("arrived")

    def is_outdated(self, journey: PlannedPath) -> bool:
        """Whether what has been seen since planning calls for a new route."""
        return False

    def start(self) -> None:
        self._job: Job[PlannedPath | None] | None = None
        self._journey: PlannedPath | None = None
        self._waited = 0.0
        self._setbacks, self._last_setback = 0, self.robot.pose

    def step(self) -> Status:
        if self.robot.beliefs.is_lost:
            return self.fail("the robot is lost; put 'use: recover' at the top of a priority")
        if self._journey and not (self._job and self._job.done()):
            return self._follow(self._journey)
        if self._job is None and self.robot.velocity.linear > _PLANNING_SPEED:
            return self.drive(brush=self.brush)
        self._job = self._job or self._plan()
        if not self._job.done():
            self.feedback_message = "planning"
            return self.drive(brush=self.brush)
        self._journey, self._job, self._watch = self._job.result(), None, ProgressWatch()
        return self._follow(self._journey) if self._journey else self.without_route()

    def replan(self) -> Status:
        self._journey = self._job = self.robot.driving = None
        return self.drive(brush=self.brush)

    def _plan(self) -> Job[PlannedPath | None]:
        planning, plan = self.planning(), self.robot.beliefs.floor_plan()
        profile, brush = self.robot.profile, self.brush

        def plan_journey() -> PlannedPath | None:
            route = planning(plan)
            return None if route is None else PlannedPath(route, plan, profile, brush)

        return self.robot.jobs.submit(plan_journey)

    def _follow(self, journey: PlannedPath) -> Status:
        robot, follower = self.robot, journey.follower
        robot.driving = journey
        if journey.is_abandoned:
            return self.replan()
        if follower.is_astray:
            return self._setback("it cannot keep to its route")
        if blockage := follower.keep_clear(robot.beliefs.clearance, robot.beliefs.tracks):
            return self._wait_or_go_round(blockage)
        self._waited = max(self._waited - robot.dt / 4, 0.0)
        if self._watch.is_stuck(follower.passed, robot.dt):
            robot.beliefs.tracks.mark_blocked(follower.ahead(0.08))
            return self._setback(f"stuck: {robot.veto or 'the wheels get nowhere'}")
        if self._job is None and self.is_outdated(journey):
            if robot.profile.drive.max_speed > _PLANNING_SPEED:
                return self.replan()
            self._job = self._plan()  # and it drives on meanwhile
        twist = follower.steer(robot.pose, robot.velocity)
        if follower.has_arrived:
            return self.on_arrival()
        self.feedback_message = f"{follower.remaining:.1f} m to go"
        if self.brush:
            twist = slowed_for_dirt(twist, robot.beliefs.dirt.spot_level, robot.profile)
        return self.drive(*twist, brush=self.brush)

    def _wait_or_go_round(self, blockage: Point) -> Status:
        """What has turned up on floor that was open may be a person, and move on by itself."""
        self._waited += self.robot.dt
        if self._waited < _COURTESY and self.robot.beliefs.tracks.was_open(blockage):
            self.feedback_message = "waiting for the way to clear"
            return self.drive(brush=self.brush)
        if self._setbacks >= _MOST_SETBACKS // 2:  # plans keep leading here
            self.robot.beliefs.tracks.mark_blocked(blockage)
        return self._setback("the way is blocked")

    def _setback(self, reason: str) -> Status:
        if self.robot.pose.distance_to(self._last_setback.point) > _SOMEWHERE:
            self._setbacks, self._last_setback = 0, self.robot.pose
        self._setbacks += 1
        return self.fail(reason) if self._setbacks > _MOST_SETBACKS else self.replan()
