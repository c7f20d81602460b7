"""The measures of a run, taken from the truth."""

import math
from typing import Any

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.spool import Spool
from trundle.hardware.sensors import Sonars
from trundle.sim.body import Body
from trundle.sim.floor import Floor
from trundle.sim.margins import doors_crossed, edge_gap
from trundle.sim.outlines import nearest, sides
from trundle.sim.sonar import could_hear
from trundle.sim.space import distance_to

DOCK_SURROUNDINGS = 0.5
_TICKS_PER_ROOM_CHECK = 10
_HEARING_SECONDS = 10.0
TRACK_COLUMNS = ("t", "x", "y", "theta", "cleaning", "battery")


class Referee:
    def __init__(self, body: Body) -> None:
        self.body = body
        self.floor = Floor(body.world, body.profile.body, body.pose)
        self.distance = 0.0
        self.collisions = self.avoidable_collisions = 0
        self.rooms_visited: list[str] = []
        self.clearance = math.inf
        self.min_battery = body.charge
        self.charging_seconds = 0.0
        self._touching = False
        self._track = Spool(len(TRACK_COLUMNS))
        self._pairs = Spool(5)  # believed x, y; true x, y; and whether it was lost
        self._start = body.pose

    def watch(self, time: float) -> None:
        """Note what the last tick did."""
        body, pose = self.body, self.body.pose
        self._track.add(time, *pose, body.brush, body.charge)
        self.distance += body.last_pose.distance_to(pose.point)
        self.min_battery = min(self.min_battery, body.charge)
        self.charging_seconds += body.profile.dt * body.is_charging
        if body.brush:
            self.floor.sweep(pose.point)
        from_dock = pose.distance_to(body.world.dock.emitter) if body.world.dock else math.inf
        if body.gap < self.clearance and from_dock > DOCK_SURROUNDINGS:
            self.clearance = body.gap
        touching = body.contact is not None and not self._touches_dock()
        if touching and not self._touching:
            self.collisions += 1
            self.avoidable_collisions += self._touches_something_sensed()
        self._touching = touching
        if body.world.rooms and len(self._track) % _TICKS_PER_ROOM_CHECK == 1:
            room = body.world.room_at(pose.point)
            if room is not None and room not in self.rooms_visited:
                self.rooms_visited.append(room)

    def compare(self, believed: Pose, is_lost: bool = False) -> None:
        """Note where the robot thinks it is. Time at rest is left out: it would hide errors."""
        if self.body.is_moving:
            self._pairs.add(*believed.point, *self.body.pose.point, is_lost)

    @property
    def track(self) -> Array:
        """A row a tick, with TRACK_COLUMNS."""
        return self._track.rows()

    def alignment(self, on_map: bool = False) -> tuple[Pose, float]:
        """The robot's map frame in the world, fitted by least squares, and the RMS error left.
        `on_map` leaves out where it roamed while it knew that it was lost."""
        if not self._pairs:
            return self._start, 0.0
        rows = self._pairs.rows()
        kept = rows[:, 4] == 0 if on_map and not rows[:, 4].all() else slice(None)
        return aligned(*np.ascontiguousarray(rows[kept, :4]).view(complex).T)

    def measures(self) -> dict[str, Any]:
        """The report's `truth`. A ratio with nothing under the line is None."""
        floor, body = self.floor, self.body
        to_clean = floor.cleanable(body.world)
        cleanable, swept = floor.area(to_clean), floor.area(floor.swept)
        cleaned, poses = floor.area(to_clean & floor.swept), self.track[:, 1:4]
        return {
            "coverage": cleaned / cleanable if cleanable else None,
            "path_ratio": self.distance * body.profile.body.head_width / swept if swept else None,
            "collisions": self.collisions,
            "avoidable_collisions": self.avoidable_collisions,
            "falls": int(body.fallen),
            "clearance_m": self.clearance if math.isfinite(self.clearance) else None,
            "pose_rmse_m": self.alignment()[1],
            "min_battery": self.min_battery,
            "docked": body.is_charging,
            "cleanable_m2": cleanable,
            "distance_m": self.distance,
            "charging_seconds": self.charging_seconds,
            "rooms_visited": self.rooms_visited,
            "edge_gap_m": edge_gap(poses, body.profile.drive.wheels, body.world),
            "doors_crossed": doors_crossed(poses, body.profile.body.radius, body.world),
            **body.grains.measures(),
        }

    def _touches_dock(self) -> bool:
        body, radius = self.body, self.body.profile.body.radius
        dock = body.world.dock
        to_dock = distance_to(sides(dock.outline), body.pose.point) if dock else math.inf
        return to_dock - radius <= body.gap + 1e-6

    def _touches_something_sensed(self) -> bool:
        """Only the robot's own motion makes contacts, so any such contact is its fault."""
        body, profile = self.body, self.body.profile
        sonars = profile.sensor(Sonars)
        if sonars and body.contact is not None:
            touched = body.pose.compose(Pose(theta=body.contact)).to_world(profile.body.radius, 0.0)
            lately = self.track[-round(_HEARING_SECONDS * profile.tick_rate) :, 1:4]
            if could_hear(sonars, body, lately, touched):
                return True
        return (not sonars or "lidar" in profile.capabilities) and self._touches_something_visible()

    def _touches_something_visible(self) -> bool:
        body, radius = self.body, self.body.profile.body.radius
        distances = [nearest(body.world.visible, *body.pose.point, 2 * radius)[0]]
        distances += [body.pose.distance_to((x, y)) - size for x, y, size in body.legs]
        return bool(min(distances) - radius <= body.gap + 1e-6)


def aligned(believed: Array, true: Array) -> tuple[Pose, float]:
    """The frame that best lays points on their true places, all x + iy, and the RMS error left."""
    agreement = np.vdot(believed - believed.mean(), true - true.mean())
    turn = np.exp(1j * np.angle(agreement))
    shift = true.mean() - turn * believed.mean()
    error = math.sqrt(np.mean(np.abs(turn * believed + shift - true) ** 2))
    return Pose(float(shift.real), float(shift.imag), float(np.angle(turn))), error
