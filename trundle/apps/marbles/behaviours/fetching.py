"""Fetching the marbles that the camera has found."""

import math
from typing import TYPE_CHECKING

from py_trees.common import Status

from trundle.apps.marbles.fetching import (
    STAND_OFF,
    centre_by_lidar,
    close_in,
    is_round,
    route_up_to,
)
from trundle.apps.marbles.modules import MarbleKeys
from trundle.apps.marbles.sighting import RADIUS
from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.following.planned_path import PlannedPath
from trundle.control.following.progress import ProgressWatch
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.obstacles import Obstacle

_NONE_WAITS = "no marble is waiting"
_MOVED = 0.2  # metres that a marble's estimate may shift before the path to it is out of date
_RIM = 0.06  # metres from its rim within which lidar hits belong to the marble
_TOUCHED = 0.08  # metres; a marble that vanishes this near the body has been picked up
_WAVERING = 0.06  # metres that its fitted centre may move from one scan to the next


@condition
class MarbleSighted(Condition):
    """The camera has found a marble that is neither collected nor given up."""

    needs = ("camera",)
    reads = ("marbles",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def holds(self) -> bool:
        return bool(self.robot.marbles.waiting)


@action
class GoToMarble(Navigate):
    """Drive up to whichever of the sighted marbles is soonest reached."""

    needs = ("lidar", "camera")
    reads = ("marbles",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def planning(self) -> Planning:
        self._aimed_at = marbles = self.robot.marbles.waiting
        return lambda costmap: route_up_to(costmap, marbles, RADIUS) if marbles else None

    def is_outdated(self, path: PlannedPath) -> bool:
        waiting = self.robot.marbles.waiting
        end = path.follower.ahead(path.follower.remaining)
        aim = min(self._aimed_at, key=lambda marble: math.dist(marble, end))
        is_there = any(math.dist(marble, aim) < _MOVED for marble in waiting)
        return len(waiting) > len(self._aimed_at) or not is_there

    def without_route(self) -> Status:
        if not self._aimed_at:
            return self.succeed(_NONE_WAITS)
        return self.fail("there is no way to a marble")


@action
class PickUpMarble(Action):
    """Creep into the marble that is at hand, until the lidar sees it no more."""

    needs = ("lidar", "camera")
    reads = ("marbles",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def validate_robot(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def start(self) -> None:
        self._centre, self._watch = _nearest_marble(self.robot), ProgressWatch()
        self._judged: Array | None = None
        self._is_felt = False  # by the lidar

    def step(self) -> Status:
        robot, hits = self.robot, self.robot.scan_buffer.hits
        if self._centre is None:
            return self.succeed(_NONE_WAITS)
        gap = robot.pose.distance_to(self._centre) - RADIUS - robot.profile.body.radius
        if gap > 2 * STAND_OFF:
            return self.fail("no marble is at hand; put go_to_marble first")
        if hits is not self._judged:
            self._judged = hits
            if centre := self._feel(hits, self._centre):
                self._centre, self._is_felt = centre, True
            elif self._is_felt and gap < _TOUCHED:
                robot.marbles.note_collected(self._centre)
                robot.map.wipe(self._centre, RADIUS + _RIM, robot.hazards.points)
                return self.succeed("collected")
        if self._watch.is_stuck(-max(gap, 0.0), robot.dt):
            return self.fail("the marble stays" if self._is_felt else "the lidar sees no marble")
        twist = close_in(robot.pose, self._centre, gap, robot.profile)
        self.feedback_message = f"{max(gap, 0.0) * 100:.0f} cm to go"
        if not self._is_felt:
            return self.drive(angular=twist.angular)
        return self.drive(*twist, touching=Obstacle(self._centre, RADIUS + _RIM))

    def _feel(self, hits: Array, guess: Point) -> Point | None:
        """The marble's centre as fitted to lidar hits, or None.

        The guard lets the robot touch what this finds, so it must not be a wall or furniture.
        """
        eye = self.robot.pose.point
        if (centre := centre_by_lidar(hits, eye, guess, RADIUS)) is None:
            return None
        if self._is_felt:  # from close by, too little of it shows to judge its shape
            return centre if math.dist(centre, guess) < _WAVERING else None
        return centre if is_round(hits, eye, centre, RADIUS) else None


@action
class GiveUpMarble(Action):
    """Leave the nearest of the sighted marbles where it is, for good."""

    needs = ("camera",)
    reads = ("marbles",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def step(self) -> Status:
        if (marble := _nearest_marble(self.robot)) is None:
            return self.succeed(_NONE_WAITS)
        self.robot.marbles.give_up(marble)
        return self.succeed(f"left at ({marble[0]:.1f}, {marble[1]:.1f})")


@action
class ConfirmCollected(Action):
    """Fail if a marble that was given up is still thought to be there."""

    needs = ("camera",)
    reads = ("marbles",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def step(self) -> Status:
        if left := self.robot.marbles.given_up:
            places = ", ".join(f"({x:.1f}, {y:.1f})" for x, y in left)
            return self.fail(f"a marble could not be reached at {places}")
        return self.succeed("none was left")


def _nearest_marble(robot: MarbleKeys) -> Point | None:
    return min(robot.marbles.waiting, key=robot.pose.distance_to, default=None)
