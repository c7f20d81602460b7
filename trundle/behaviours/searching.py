"""Searching rooms with the camera."""

from typing import Annotated

import numpy as np
from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.registry import action, condition
from trundle.behaviours.robot import Robot
from trundle.behaviours.travel import Planning, Travel
from trundle.control.following.planned_path import PlannedPath
from trundle.control.following.progress import ProgressWatch
from trundle.control.following.pure_pursuit import turn_rate_for
from trundle.control.viewpoint_tour import route_to_viewpoint
from trundle.core.geometry import clamp
from trundle.core.units import Length
from trundle.hardware.profile import Profile
from trundle.perception.rooms.viewpoints import Sight
from trundle.perception.search import Search

_LEAST_DEPTH = 1.0  # from the nearest that is made out to the furthest
_PICTURES_IN_PASSING = 4.5  # of each place, as the camera sweeps over it
_PATIENCE = 10.0


@action
class BeginSearch(Action):
    """From now on, count floor as searched once the camera has seen it from within these limits."""

    sight: Annotated[Length, Field(ge=1, le=30)] = 8.0
    nearest: Annotated[Length, Field(ge=0)] = 2.0
    needs = ("camera",)

    def validate(self, profile: Profile) -> str | None:
        is_deep = self.sight >= self.nearest + _LEAST_DEPTH
        return None if is_deep else f"sight must be at least {_LEAST_DEPTH:g} m beyond nearest"

    def step(self) -> Status:
        self.robot.beliefs.about(Search).begin(Sight(self.nearest, self.sight))
        return self.succeed()


@condition
class RoomSearched(Condition):
    """`go_to_viewpoint` has found no more to see in the room whose turn it is."""

    needs = ("camera",)
    reads = ("room",)

    def holds(self) -> bool:
        return self.robot.room in self.robot.beliefs.about(Search).finished


@action
class GoToViewpoint(Travel):
    """Drive to the next place on a short tour from which the room's unsearched floor is seen."""

    needs = ("lidar", "camera")
    reads = ("room",)

    def step(self) -> Status:
        return self.fail(cause) if (cause := _out_of_place(self.robot)) else super().step()

    def planning(self) -> Planning:
        assert self.robot.room
        self._search = self.robot.beliefs.about(Search)
        self._ground = ground = self._search.ground(self.robot.room)
        return lambda costmap: route_to_viewpoint(costmap, ground)

    def is_outdated(self, journey: PlannedPath) -> bool:
        """All that the viewpoint was for may be seen on the way to it."""
        if self.robot.beliefs.readings.image is None:
            return False
        viewpoint = journey.follower.ahead(journey.follower.remaining)
        return not len(self._search.left_to_see(self._ground, viewpoint))

    def without_route(self) -> Status:
        assert self.robot.room
        self._search.finished.append(self.robot.room)
        return self.succeed(f"no more of {self.robot.room} can be seen")


@action
class SweepCamera(Action):
    """Turn the camera to all of the room's unsearched floor that is in sight from here."""

    needs = ("lidar", "camera")
    reads = ("room",)

    def validate(self, profile: Profile) -> str | None:
        return must_turn_on_the_spot(profile)

    def start(self) -> None:
        self._search, self._watch = self.robot.beliefs.about(Search), ProgressWatch(_PATIENCE)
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


def _out_of_place(robot: Robot) -> str | None:
    if not robot.beliefs.about(Search).has_begun:
        return "put begin_search before it"
    return None if robot.room else "use it inside 'for_each: room'"
