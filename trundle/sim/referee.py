"""The measures of a run, taken from the truth."""

import math
from array import array

import numpy as np

from trundle.geometry import Pose
from trundle.kernels import Array
from trundle.sim.body import Body
from trundle.sim.floor import Floor
from trundle.sim.outlines import index_outlines, nearest, sides

DOCK_SURROUNDINGS = 0.5
TRACK_COLUMNS = ("t", "x", "y", "theta", "cleaning", "battery")


class Referee:
    def __init__(self, body: Body) -> None:
        self._body = body
        self._dock = index_outlines(sides(body.world.dock.outline))
        self.floor = Floor(body.world, body.profile.body, body.pose)
        self.distance = 0.0
        self.collisions = 0
        self.clearance = math.inf
        self.min_battery = body.charge
        self.charging_seconds = 0.0
        self._touching = False
        self._track = array("d")
        self._pairs = array("d")  # believed x, y and true x, y
        self._start = body.pose

    def watch(self, time: float) -> None:
        """Note what the last tick did."""
        body, pose = self._body, self._body.pose
        self._track.extend((time, *pose, body.brush, body.charge))
        self.distance += body.last_pose.distance_to(pose.point)
        self.min_battery = min(self.min_battery, body.charge)
        self.charging_seconds += body.profile.dt * body.on_charger
        if body.brush:
            self.floor.sweep(pose.point)
        if body.gap < self.clearance and pose.distance_to(body.world.dock.emitter) > (
            DOCK_SURROUNDINGS
        ):
            self.clearance = body.gap
        touching = body.contact is not None and not self._touches_dock()
        self.collisions += touching and not self._touching
        self._touching = touching

    def compare(self, believed: Pose) -> None:
        """Note where the robot thinks it is. Time at rest is left out: it would hide errors."""
        if self._body.is_moving:
            self._pairs.extend((*believed.point, *self._body.pose.point))

    @property
    def track(self) -> Array:
        """A row a tick, with TRACK_COLUMNS."""
        return np.array(self._track).reshape(-1, len(TRACK_COLUMNS))

    def alignment(self) -> tuple[Pose, float]:
        """The robot's map frame in the world, fitted by least squares, and the RMS error left."""
        if not self._pairs:
            return self._start, 0.0
        believed, true = np.array(self._pairs).view(complex).reshape(-1, 2).T
        agreement = np.vdot(believed - believed.mean(), true - true.mean())
        turn = np.exp(1j * np.angle(agreement))
        shift = true.mean() - turn * believed.mean()
        error = math.sqrt(np.mean(np.abs(turn * believed + shift - true) ** 2))
        return Pose(float(shift.real), float(shift.imag), float(np.angle(turn))), error

    def measures(self) -> dict[str, float | int | bool | None]:
        """The report's `truth`. A ratio with nothing under the line is None."""
        floor, body = self.floor, self._body
        cleanable, swept = floor.area(floor.cleanable), floor.area(floor.swept)
        cleaned = floor.area(floor.cleanable & floor.swept)
        return {
            "coverage": cleaned / cleanable if cleanable else None,
            "path_ratio": self.distance * body.profile.body.head_width / swept if swept else None,
            "collisions": self.collisions,
            "falls": int(body.fallen),
            "clearance_m": self.clearance if math.isfinite(self.clearance) else None,
            "pose_rmse_m": self.alignment()[1],
            "min_battery": self.min_battery,
            "docked": body.on_charger,
            "cleanable_m2": cleanable,
            "distance_m": self.distance,
            "charging_seconds": self.charging_seconds,
        }

    def _touches_dock(self) -> bool:
        body, radius = self._body, self._body.profile.body.radius
        return nearest(self._dock, *body.pose.point, 2 * radius)[0] - radius <= body.gap + 1e-6
