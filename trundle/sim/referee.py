"""The metrics of a run, taken from the simulator's ground truth."""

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

DOCK_SURROUNDINGS = 0.5  # metres round the dock in which clearance is not measured
_TICKS_PER_ROOM_CHECK = 10
_HEARING_SECONDS = 10.0  # how long before a collision a sonar's echo counts as a warning
TRACK_COLUMNS = ("t", "x", "y", "theta", "cleaning", "battery")


class Referee:
    """An observer of the true body, which records its track, coverage and collisions."""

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
        self._pairs = Spool(5)  # estimated x, y; true x, y; and whether it was lost
        self._start = body.pose

    def watch(self, time: float) -> None:
        """Record the tick that ended at `time` seconds."""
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

    def compare(self, estimated: Pose, is_lost: bool = False) -> None:
        """Record the robot's map-frame pose estimate beside its true position.

        Time at rest is left out: it would hide errors.
        """
        if self.body.is_moving:
            self._pairs.add(*estimated.point, *self.body.pose.point, is_lost)

    @property
    def track(self) -> Array:
        """The true track in the world frame: a row for each tick, with TRACK_COLUMNS."""
        return self._track.rows()

    def alignment(self, on_map: bool = False) -> tuple[Pose, float]:
        """The robot's map frame in the world, by least squares, and the RMS residual in metres.

        `on_map` leaves out the times at which the robot knew that it was lost.
        """
        if not self._pairs:
            return self._start, 0.0
        rows = self._pairs.rows()
        kept = rows[:, 4] == 0 if on_map and not rows[:, 4].all() else slice(None)
        return aligned(*np.ascontiguousarray(rows[kept, :4]).view(complex).T)

    def measures(self) -> dict[str, Any]:
        """The metrics in the report's `truth`. A ratio whose denominator is zero is None."""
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
        """Whether the robot's lidar or sonars could have sensed what it touches.

        Only the robot's own motion makes contacts, so any such contact is its fault.
        """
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


def aligned(estimated: Array, true: Array) -> tuple[Pose, float]:
    """The rigid transform that best fits estimated points to true ones, and the RMS residual.

    Points are complex numbers, x + iy, in metres.
    """
    agreement = np.vdot(estimated - estimated.mean(), true - true.mean())
    turn = np.exp(1j * np.angle(agreement))
    shift = true.mean() - turn * estimated.mean()
    error = math.sqrt(np.mean(np.abs(turn * estimated + shift - true) ** 2))
    return Pose(float(shift.real), float(shift.imag), float(np.angle(turn))), error
