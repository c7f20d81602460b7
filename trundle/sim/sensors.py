"""The simulated sensors, one for each kind that a profile can list."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from trundle.geometry import Pose
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import (
    Bumpers,
    CliffSensors,
    DirtSensor,
    DockReceiver,
    LiftSensor,
    LightSensors,
)
from trundle.sim.body import Body
from trundle.sim.inertial import SimulatedGyro, SimulatedMagnetometer
from trundle.sim.lidar import SimulatedLidar
from trundle.sim.outlines import cast_ray
from trundle.sim.positioning import SimulatedGps, SimulatedPoseFeed
from trundle.sim.sonar import SimulatedSonars

_DAYLIGHT = 0.05


class SimulatedSensor(Protocol):
    def sense(self, body: Body, readings: Readings) -> None:
        """Fill in this sensor's part of the tick's readings."""


@dataclass
class SimulatedCliffSensors:
    spec: CliffSensors
    chance: np.random.Generator

    def sense(self, body: Body, readings: Readings) -> None:
        readings.cliffs = tuple(
            body.lifted or body.world.is_drop(body.pose.to_outer(*at)) for at in self.spec.at
        )


@dataclass
class SimulatedBumpers:
    spec: Bumpers
    chance: np.random.Generator

    def sense(self, body: Body, readings: Readings) -> None:
        readings.bumpers = tuple(
            body.contact is not None and (body.contact - first) % math.tau <= last - first
            for first, last in self.spec.arcs
        )


@dataclass
class SimulatedLiftSensor:
    spec: LiftSensor
    chance: np.random.Generator

    def sense(self, body: Body, readings: Readings) -> None:
        readings.lifted = body.lifted


class SimulatedDirtSensor:
    """Hears the dirt that the brush lifts. What the head has passed over is gone."""

    def __init__(self, spec: DirtSensor, chance: np.random.Generator) -> None:
        self._spec, self._chance = spec, chance
        self._lifted: dict[tuple[int, int], float] = {}

    def sense(self, body: Body, readings: Readings) -> None:
        readings.dirt = 0.0
        if not body.brush:
            return
        pose, side = body.pose, body.profile.body.head_width / 2
        level = sum(d.level for d in body.world.dirt if pose.distance_to(d.centre) <= d.radius)
        if level:
            square = math.floor(pose.x / side), math.floor(pose.y / side)
            level *= readings.time - self._lifted.setdefault(square, readings.time) < 1.0
        readings.dirt = min(max(level + self._spec.noise * self._chance.standard_normal(), 0), 1)


@dataclass
class SimulatedDockReceiver:
    spec: DockReceiver
    chance: np.random.Generator

    def sense(self, body: Body, readings: Readings) -> None:
        dock, receiver = body.world.dock, Pose(*body.pose.to_outer(*self.spec.at))
        beams = dock.beams_at(receiver.point)
        if beams:
            bearing, reach = receiver.bearing_to(dock.emitter), receiver.distance_to(dock.emitter)
            hidden = cast_ray(body.world.visible, *receiver.point, bearing, reach) < reach
            if hidden or self.chance.random() < self.spec.lost:
                beams = 0
        readings.dock_beams = beams


@dataclass
class SimulatedLightSensors:
    spec: LightSensors
    chance: np.random.Generator

    def sense(self, body: Body, readings: Readings) -> None:
        levels = [self._level(body, body.pose.compose(mount)) for mount in self.spec.mounts]
        readings.light = tuple(np.clip(self.chance.normal(levels, self.spec.noise), 0, 1).tolist())

    def _level(self, body: Body, eye: Pose) -> float:
        level = _DAYLIGHT
        for lamp in body.world.lamps:
            bearing, distance = eye.bearing_to(lamp), eye.distance_to(lamp)
            if cast_ray(body.world.visible, *eye.point, eye.theta + bearing, distance) > distance:
                level += max(math.cos(bearing), 0.0) / (1 + distance**2)
        return level


SENSORS: dict[str, Callable[[Any, np.random.Generator], SimulatedSensor]] = {
    "lidar": SimulatedLidar,
    "gyro": SimulatedGyro,
    "magnetometer": SimulatedMagnetometer,
    "cliff": SimulatedCliffSensors,
    "bumper": SimulatedBumpers,
    "lift": SimulatedLiftSensor,
    "dirt": SimulatedDirtSensor,
    "dock_beams": SimulatedDockReceiver,
    "sonar": SimulatedSonars,
    "light": SimulatedLightSensors,
    "gps": SimulatedGps,
    "pose_feed": SimulatedPoseFeed,
}
