"""Drops and bumps: what the lidar cannot see, remembered where it was felt."""

import math

import numpy as np

from trundle.geometry import Pose, on_circle
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Bumpers, CliffSensors
from trundle.kernels import Array

_SPACING = 0.015  # a point this near a remembered one adds nothing
_BUMP_SPREAD = np.radians([-24, -12, 0, 12, 24])


class Hazards:
    """`drops` and `bumps` are points in the map. `cliff` and `bump` are what is felt now: the
    bearing of it, or None."""

    def __init__(self, profile: Profile) -> None:
        cliffs, bumpers = profile.sensor(CliffSensors), profile.sensor(Bumpers)
        self._cliff_mounts = np.array(cliffs.at if cliffs else [])
        self._bumper_bearings = np.array([sum(arc) / 2 for arc in bumpers.arcs] if bumpers else [])
        self._radius = profile.body.radius
        self.drops: Array = np.empty((0, 2))
        self.bumps: Array = np.empty((0, 2))
        self.points: Array = np.empty((0, 2))
        self.cliff: float | None = None
        self.bump: float | None = None

    def update(self, readings: Readings, pose: Pose, at_dock: bool) -> None:
        if readings.cliffs is not None:
            self.cliff = None
            if any(readings.cliffs):
                over_edge = self._cliff_mounts[np.array(readings.cliffs)]
                self.cliff = Pose().bearing_to(over_edge.mean(axis=0))
                self.drops = self._remember(self.drops, pose.transform(over_edge))
        if readings.bumpers is not None:
            was_free, self.bump = self.bump is None, None
            if any(readings.bumpers):
                self.bump = float(self._bumper_bearings[np.array(readings.bumpers)].mean())
                if was_free and not at_dock:
                    rim = on_circle(self._radius, self.bump + _BUMP_SPREAD)
                    self.bumps = self._remember(self.bumps, pose.transform(rim))

    def _remember(self, known: Array, points: Array) -> Array:
        for point in points:
            if np.hypot(*(known - point).T).min(initial=math.inf) > _SPACING:
                known, self.points = np.vstack([known, point]), np.vstack([self.points, point])
        return known
