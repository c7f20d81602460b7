"""What the sonars last heard."""

import math

import numpy as np

from trundle.geometry import Pose, Twist, on_circle
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Sonars
from trundle.kernels import Array

_ACROSS = np.linspace(-0.5, 0.5, 7)


class Echoes:
    """An echo may come from anywhere across its cone, so `points`, in the map, spans the cone."""

    def __init__(self, sonars: Sonars | None) -> None:
        self._sonars = sonars
        self._arcs: dict[int, Array] = {}
        self.ranges = (math.inf,) * len(sonars.at) if sonars else ()
        self.points = np.empty((0, 2))

    def update(self, readings: Readings, pose: Pose, velocity: Twist) -> None:
        if not (self._sonars and readings.sonars):
            return
        self.ranges = tuple(readings.sonars.get(n, old) for n, old in enumerate(self.ranges))
        pose = pose.advance(velocity, -readings.ages.get("sonars", 0.0))
        for number, distance in readings.sonars.items():
            self._arcs.pop(number, None)
            if distance < math.inf:
                arc = on_circle(distance, self._sonars.cone * _ACROSS)
                self._arcs[number] = pose.compose(self._sonars.mounts[number]).transform(arc)
        self.points = np.vstack([np.empty((0, 2)), *self._arcs.values()])
