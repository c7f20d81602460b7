"""The simple simulated sensors: switches, dirt, the dock's beams and light."""

import math

import numpy as np

from trundle.core.geometry import Pose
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
from trundle.sim.outlines import cast_ray
from trundle.sim.parts import SimulatedPart, simulated

_DAYLIGHT = 0.05  # a light sensor's reading with no lamp in view, from 0 to 1
_FULL_SCALE = 300.0  # grains a second at which the dirt sensor reads 1


@simulated
class SimulatedCliffSensors(SimulatedPart[CliffSensors]):
    """Cliff sensors, each of which is on over a drop or while the robot is lifted."""

    def sense(self, body: Body, readings: Readings) -> None:
        at = self.spec.at
        readings.cliffs = (True,) * len(at) if body.lifted else body.world.over_drops(body.pose, at)


@simulated
class SimulatedBumpers(SimulatedPart[Bumpers]):
    """Bumpers, each of which is on while the bearing of a contact lies within its arc."""

    def sense(self, body: Body, readings: Readings) -> None:
        readings.bumpers = tuple(
            body.contact is not None and (body.contact - first) % math.tau <= last - first
            for first, last in self.spec.arcs
        )


@simulated
class SimulatedLiftSensor(SimulatedPart[LiftSensor]):
    """A switch that is on while the robot is off the floor."""

    def sense(self, body: Body, readings: Readings) -> None:
        readings.lifted = body.lifted


@simulated
class SimulatedDirtSensor(SimulatedPart[DirtSensor]):
    """A sensor of the rate at which the brush lifts grains, from 0 to 1."""

    def sense(self, body: Body, readings: Readings) -> None:
        readings.dirt = 0.0
        if body.brush:
            level = body.grains.lifted_a_second / _FULL_SCALE
            readings.dirt = min(max(level + self.spec.noise * self.rng.standard_normal(), 0), 1)


@simulated
class SimulatedDockReceiver(SimulatedPart[DockReceiver]):
    """An infrared receiver of the dock's beams. It needs a line of sight, and has dropouts."""

    def sense(self, body: Body, readings: Readings) -> None:
        dock, receiver = body.world.dock, Pose(*body.pose.to_world(*self.spec.at))
        beams = dock.beams_at(receiver.point) if dock else 0
        if dock and beams:
            bearing, reach = receiver.bearing_to(dock.emitter), receiver.distance_to(dock.emitter)
            hidden = cast_ray(body.world.visible, *receiver.point, bearing, reach) < reach
            if hidden or self.rng.random() < self.spec.lost:
                beams = 0
        readings.dock_beams = beams


@simulated
class SimulatedLightSensors(SimulatedPart[LightSensors]):
    """Directional light sensors, from 0 to 1: daylight, plus each lamp that is in view."""

    def sense(self, body: Body, readings: Readings) -> None:
        levels = [self._level(body, body.pose.compose(mount)) for mount in self.spec.mounts]
        readings.light = tuple(np.clip(self.rng.normal(levels, self.spec.noise), 0, 1).tolist())

    def _level(self, body: Body, eye: Pose) -> float:
        level = _DAYLIGHT
        for lamp in body.world.lamps:
            bearing, distance = eye.bearing_to(lamp), eye.distance_to(lamp)
            if cast_ray(body.world.visible, *eye.point, eye.theta + bearing, distance) > distance:
                level += max(math.cos(bearing), 0.0) / (1 + distance**2)
        return level
