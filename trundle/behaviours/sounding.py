"""Mapping a room by sonar: go somewhere, look around, and again."""

import math
from typing import Any, ClassVar

import numpy as np
from py_trees.common import Status

from trundle.behaviours.base import Action, Condition, must_turn_on_the_spot
from trundle.behaviours.registry import action, condition
from trundle.behaviours.travel import Planning, Travel
from trundle.control.following.progress import ProgressWatch
from trundle.control.lookouts import route_to_lookout
from trundle.core.units import Size
from trundle.hardware.profile import Profile
from trundle.perception.sonar.bounds import find_bounds
from trundle.perception.sonar.mapping import SonarMapping

_LOOKING_RATE = -1.0  # rad/s
_BEYOND_LOOKS = 0.6
_BETWEEN_LOOKS, _BETWEEN_QUESTIONS = 20.0, 0.5  # seconds; a look may have heard no wall


class Sounding(Action):
    """For a robot that makes its map by sonar."""

    needs: ClassVar[tuple[str, ...]] = ("sonar",)

    def validate(self, profile: Profile) -> str | None:
        if profile.maps_by_sonar:
            return must_turn_on_the_spot(profile)
        return f"'{profile.robot}' does not map by sonar; use explore_room"

    @property
    def sonar(self) -> SonarMapping:
        assert self.robot.beliefs.sonar
        return self.robot.beliefs.sonar


@action
class LookAround(Sounding):
    """Turn once on the spot, slowly enough for the sonars to hear all that is near."""

    def start(self) -> None:
        self._turned, self._watch = 0.0, ProgressWatch(patience=2.0, step=0.1)

    def step(self) -> Status:
        robot = self.robot
        self._turned += abs(robot.velocity.angular) * robot.dt
        if self._turned >= math.tau or self._watch.is_stuck(self._turned, robot.dt):
            self.sonar.looked_from.append(robot.pose.point)
            self.sonar.looked_at = robot.time
            return self.succeed(f"turned by {math.degrees(self._turned):.0f} deg")
        self.feedback_message = "listening"
        return self.drive(angular=_LOOKING_RATE)


@condition
class HasDrifted(Condition):
    """The sonars have not heard a wall for so long that the pose may be off by this much."""

    distance: Size = 0.015
    needs = ("sonar",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._asked_at = 0.0

    def holds(self) -> bool:
        robot, sonar = self.robot, self.robot.beliefs.sonar
        if not sonar or robot.docked or robot.time < sonar.looked_at + _BETWEEN_LOOKS:
            return False
        if robot.time < self._asked_at + _BETWEEN_QUESTIONS:
            return False
        self._asked_at = robot.time
        return sonar.faces.doubt > self.distance


@action
class GoToLookout(Sounding, Travel):
    """Drive to where `look_around` would tell most of this room. Fails when nowhere is left."""

    def planning(self) -> Planning:
        sonar = self.sonar
        bounds, looked_from = find_bounds(sonar.faces), np.reshape(sonar.looked_from, (-1, 2))
        return lambda costmap: route_to_lookout(costmap, bounds, looked_from)

    def without_route(self) -> Status:
        return self.fail("no other look is worth taking")


@action
class KeepWithinWalls(Sounding):
    """From now on, stay inside the four walls that the sonars have found, doorways included."""

    def step(self) -> Status:
        self.sonar.kept_within = bounds = find_bounds(self.sonar.faces)
        visited = np.array([*self.sonar.looked_from, self.robot.pose.point])
        self.robot.beliefs.enclose(bounds.ring(visited, _BEYOND_LOOKS))
        return self.succeed(f"{sum(map(math.isfinite, bounds.guesses))} walls found")


@condition
class WallWasFurniture(Condition):
    """The sonars have heard past one of the walls that `keep_within_walls` settled on."""

    needs = ("sonar",)

    def holds(self) -> bool:
        if not (sonar := self.robot.beliefs.sonar) or not sonar.kept_within:
            return False
        return find_bounds(sonar.faces).reaches_past(sonar.kept_within)


@action
class ForgetWalls(Sounding):
    """Take down the fence that `keep_within_walls` put up, so as to sound out the room anew."""

    def step(self) -> Status:
        self.sonar.kept_within = None
        self.sonar.looked_from.clear()  # what they told of beyond the fence has been wiped
        self.robot.beliefs.enclose(None)
        return self.succeed("the room is open")
