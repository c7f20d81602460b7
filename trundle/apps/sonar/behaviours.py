"""Mapping a room by sonar: go somewhere, look around, and again."""

import math
from typing import ClassVar, cast

import numpy as np
from py_trees.common import Status

from trundle.apps.sonar.bounds import find_bounds
from trundle.apps.sonar.lookouts import route_to_lookout
from trundle.apps.sonar.mapping import SonarMapper
from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.hardware.profile import Profile
from trundle.perception.revisions import enclose

_BEYOND_LOOKS = 0.6  # metres past the places visited at which the fence stands, if no wall is known


class Sounding(Action):
    """An action for a robot that makes its map by sonar."""

    needs: ClassVar[tuple[str, ...]] = ("sonar",)

    def validate_robot(self, profile: Profile) -> str | None:
        if profile.maps_by_sonar:
            return must_turn_on_the_spot(profile)
        return f"'{profile.robot}' does not map by sonar; use explore_room"

    @property
    def sonar(self) -> SonarMapper:
        """The run's sonar mapper."""
        return cast(SonarMapper, self.robot.sparse_mapper)


@action
class GoToLookout(Sounding, Navigate):
    """Drive to where `look_around` would tell most of this room. Fails when nowhere is left."""

    def planning(self) -> Planning:
        sonar = self.sonar
        bounds, looked_from = find_bounds(sonar.faces), np.reshape(self.robot.looks.places, (-1, 2))
        return lambda costmap: route_to_lookout(costmap, bounds, looked_from)

    def without_route(self) -> Status:
        return self.fail("no other look is worth taking")


@action
class KeepWithinWalls(Sounding):
    """From now on, stay inside the four walls that the sonars have found, doorways included."""

    def step(self) -> Status:
        self.sonar.kept_within = bounds = find_bounds(self.sonar.faces)
        visited = np.array([*self.robot.looks.places, self.robot.pose.point])
        enclose(self.robot, bounds.ring(visited, _BEYOND_LOOKS))
        return self.succeed(f"{sum(map(math.isfinite, bounds.guesses))} walls found")


@condition
class WallWasFurniture(Condition):
    """The sonars have heard past one of the walls that `keep_within_walls` settled on."""

    needs = ("sonar",)

    def holds(self) -> bool:
        sonar = self.robot.sparse_mapper
        if not (isinstance(sonar, SonarMapper) and sonar.kept_within):
            return False
        return find_bounds(sonar.faces).reaches_past(sonar.kept_within)


@action
class ForgetWalls(Sounding):
    """Take down the fence that `keep_within_walls` put up, so as to sound out the room anew."""

    def step(self) -> Status:
        self.sonar.kept_within = None
        self.robot.looks.places.clear()  # what they told of beyond the fence has been wiped
        enclose(self.robot, None)
        return self.succeed("the room is open")
