"""A robot that is driven about the test floor by its true pose, while its beliefs look on."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from trundle.core.geometry import Pose, Twist, clamp, wrap
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile, load_profile
from trundle.perception.pipeline import Perception
from trundle.sim.loading import load_world
from trundle.sim.simulator import Simulator
from trundle.sim.world import Magnet

_CORNERS = (1.0, 1.0), (4.8, 4.0)  # of the open floor


def altered(
    robot: str | Path, without: Collection[str] = (), encoder_rate: float | None = None
) -> Profile:
    """A robot, less some kinds of sensor."""
    profile = load_profile(robot)
    sensors = [sensor for sensor in profile.sensors if sensor.kind not in without]
    drive = profile.drive.model_copy(update={"encoder_rate": encoder_rate})
    return profile.model_copy(update={"sensors": sensors, "drive": drive})


class Roaming:
    """It stands until the gyro has settled, and then never again."""

    def __init__(self, profile: Profile, seed: int = 0, magnets: Collection[Magnet] = ()) -> None:
        world = replace(load_world("test-floor", profile.body.radius), magnets=tuple(magnets))
        self.simulator, self.perception = Simulator(profile, world, seed), Perception(profile)
        self.body, self.filter = self.simulator.body, self.perception.blackboard.pose_filter
        self._start, self._rng = self.body.pose, np.random.default_rng(seed)
        self._goal, self._speed = self._start.point, 0.0
        while self.perception.blackboard.waiting_for:
            self.tick(Twist())

    @property
    def distance_error(self) -> float:
        return self._start.compose(self.filter.pose).distance_to(self.body.pose.point)

    @property
    def heading_error(self) -> float:
        """In degrees."""
        believed = self._start.compose(self.filter.pose)
        return abs(math.degrees(wrap(believed.theta - self.body.pose.theta)))

    def tick(self, twist: Twist) -> None:
        self.simulator.write(Command(twist))
        self.perception.update(self.simulator.read(), self.simulator.command)

    def roam(self, seconds: float) -> Iterator[float]:
        """From one random place to the next, at random speeds. Yields the time of each tick."""
        profile = self.simulator.profile
        for tick in range(1, round(seconds * profile.tick_rate) + 1):
            self.tick(self._steer(self.body.pose, profile))
            yield tick * profile.dt

    def _steer(self, pose: Pose, profile: Profile) -> Twist:
        if pose.distance_to(self._goal) < 0.3:
            self._goal = tuple(self._rng.uniform(*_CORNERS).tolist())
            self._speed = self._rng.uniform(0.3, 0.75) * profile.drive.max_speed
        bearing = pose.bearing_to(self._goal)
        return Twist(self._speed * max(math.cos(bearing), 0.0), clamp(2 * bearing, 0.65))
