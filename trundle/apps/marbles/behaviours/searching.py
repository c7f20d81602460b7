"""Searching rooms with the camera."""

from typing import TYPE_CHECKING, Annotated

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.apps.marbles.modules import MarbleKeys
from trundle.apps.marbles.search import route_to_viewpoint
from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.following.follower import turn_rate_for
from trundle.control.following.planned_path import PlannedPath
from trundle.control.following.progress import ProgressWatch
from trundle.core.geometry import clamp
from trundle.core.units import Length
from trundle.hardware.profile import Profile
from trundle.perception.rooms.viewpoints import Sight

_LEAST_DEPTH = 1.0  # metres, at least, from the camera's nearest useful range to its furthest
_PICTURES_IN_PASSING = 4.5  # pictures of each place, as the camera sweeps over it
_PATIENCE = 10.0  # seconds that a sweep may go without seeing new floor


@action
class BeginSearch(Action):
    """From now on, count floor as searched once the camera has seen it from within these limits."""

    sight: Annotated[Length, Field(ge=1, le=30)] = 8.0
    nearest: Annotated[Length, Field(ge=0)] = 2.0
    needs = ("camera",)
    reads = ("search",)

    if TYPE_CHECKING:
        robot: MarbleKeys

    def validate_robot(self, profile: Profile) -> str | None:
        is_deep = self.sight >= self.nearest + _LEAST_DEPTH
        return None if is_deep else f"sight must be at least {_LEAST_DEPTH:g} m beyond nearest"

    def step(self) -> Status:
        self.robot.search.begin(Sight(self.nearest, self.sight))
        return self.succeed()


@condition
class RoomSearched(Condition):
    """`go_to_viewpoint` has found no more to see in the room whose turn it is."""

    needs = ("camera",)
    reads = ("room", "search")

    if TYPE_CHECKING:
        robot: MarbleKeys

    def holds(self) -> bool:
        return self.robot.room in self.robot.search.finished


@action
class GoToViewpoint(Navigate):
    """Drive to the next place on a short tour from which the room's unsearched floor is seen."""

    needs = ("lidar", "camera")
    reads = ("room", "search")

    if TYPE_CHECKING:
        robot: MarbleKeys

    def step(self) -> Status:
        return self.fail(cause) if (cause := _out_of_place(self.robot)) else super().step()

    def planning(self) -> Planning:
        assert self.robot.room
        self._search = self.robot.search
        self._ground = ground = self._search.ground(self.robot.room)
        return lambda costmap: route_to_viewpoint(costmap, ground)

    def is_outdated(self, path: PlannedPath) -> bool:
        """Whether all the floor that the viewpoint was chosen for has been seen on the way."""
        if self.robot.readings.image is None:
            return False
        viewpoint = path.follower.ahead(path.follower.remaining)
        return not len(self._search.left_to_see(self._ground, viewpoint))

    def without_route(self) -> Status:
        assert self.robot.room
        self._search.finished.append(self.robot.room)
        return self.succeed(f"no more of {self.robot.room} can be seen")


@action
class SweepCamera(Action):
    """Turn the camera to all of the room's unsearched floor that is in sight from here."""

    needs = ("lidar", "camera")
    reads = ("room", "search")

    if TYPE_CHECKING:
        robot: MarbleKeys

    def validate_robot(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def start(self) -> None:
        self._search, self._watch = self.robot.search, ProgressWatch(_PATIENCE)
        if self.robot.room:
            self._ground = self._search.ground(self.robot.room)

    def step(self) -> Status:
        robot, camera = self.robot, self._search.camera
        if cause := _out_of_place(robot):
            return self.fail(cause)
        bearings = self._search.polar(self._search.left_to_see(self._ground, robot.pose.point))[0]
        if not len(bearings):
            return self.succeed("all in sight has been seen")
        if self._watch.is_stuck(-len(bearings), robot.dt):
            return self.fail(robot.veto or "the camera shows nothing more; does it give pictures?")
        bearing = float(bearings[np.abs(bearings).argmin()])
        rate = turn_rate_for(bearing, robot.profile)
        if abs(bearing) < camera.field_of_view:
            rate = clamp(rate, camera.field_of_view * camera.rate / _PICTURES_IN_PASSING)
        self.feedback_message = "looking"
        return self.drive(angular=rate)


def _out_of_place(robot: MarbleKeys) -> str | None:
    if not robot.search.has_begun:
        return "put begin_search before it"
    return None if robot.room else "use it inside 'for_each: room'"
