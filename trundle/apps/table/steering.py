"""Working round an edge by rolling about the point of it that was met last.

The robot drives the sides of a hexagon round that point, just clear of it, until a front sensor
meets the edge further on. This needs no knowledge of how the edge runs, so it takes corners of
both kinds. The legs are straight because then each wheel follows in a sensor's wake.
"""

import math

import numpy as np

from trundle.control.safety.collision import free_travel
from trundle.core.geometry import Point, Pose, Twist
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile

_SLACK = 0.008  # metres beyond the guard's margin, for a heading that is a little off
_HALF_SIDE = math.tan(math.radians(30))  # half of a hexagon's side, over its inner radius
_OUTWARD = 6.0  # radians for each metre too near, by which a leg leads away
SHORTEST_LEG, _LONGEST_LEG = 0.02, 1.0  # metres of a straight drive inside the fence
_TURNS = np.linspace(-math.pi, math.pi, 36, endpoint=False)  # radians that `open_turn` tries


def standoff(profile: Profile) -> float:
    """The distance in metres from the body's centre to the point that it rolls about."""
    return profile.guarded_radius + _SLACK


def turn_to_pass(pose: Pose, pivot: Point, side: int, radius: float) -> float:
    """The turn in radians after which the robot would pass the pivot at that radius and side."""
    distance = pose.distance_to(pivot)
    wide = math.asin(radius / distance) if distance > radius else math.pi / 2
    bearing = pose.bearing_to(pivot)
    return bearing - side * (wide + _OUTWARD * max(radius - distance, 0.0))


def leg_past(pose: Pose, pivot: Point, radius: float) -> float:
    """The distance in metres straight ahead to the hexagon's next corner."""
    return max(pose.to_local(*pivot)[0], 0.0) + _HALF_SIDE * radius


def in_the_way(obstacles: Array, pose: Pose, profile: Profile) -> Point | None:
    """The point, if any, for which the guard would not let the robot drive straight on."""
    if free_travel(obstacles, pose, Twist(1.0, 0.0), profile.guarded_radius) > 0:
        return None
    ahead = obstacles[pose.inverse().transform(obstacles)[:, 0] > 0]
    x, y = ahead[np.hypot(*(ahead - pose.point).T).argmin()].tolist()
    return x, y


def room_ahead(obstacles: Array, pose: Pose, profile: Profile) -> float:
    """How far the guard would let the robot drive straight on, in metres."""
    return free_travel(obstacles, pose, Twist(1.0, 0.0), profile.guarded_radius, _LONGEST_LEG)


def open_turn(
    obstacles: Array, pose: Pose, profile: Profile, rng: np.random.Generator
) -> float | None:
    """A random turn in radians that leaves at least half as much room ahead as the best does.

    None if no turn leaves room to drive.
    """
    poses = (pose.compose(Pose(theta=turn)) for turn in _TURNS.tolist())
    room = np.array([room_ahead(obstacles, turned, profile) for turned in poses])
    return float(rng.choice(_TURNS[room >= room.max() / 2])) if room.max() >= SHORTEST_LEG else None
