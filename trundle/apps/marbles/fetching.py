"""Driving up to a round object, locating it by lidar, and touching it."""

import math
from collections.abc import Sequence

import numpy as np

from trundle.control.following.docking import CONTACT_SPEED
from trundle.control.following.follower import turn_rate_for
from trundle.control.planning.planner import planner_for
from trundle.core.geometry import Point, Pose, Twist
from trundle.core.grid import stamp_disc
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.mapping.costmap import Costmap

STAND_OFF = 0.45  # the most metres between the body and the object, where a path to it ends

_POSITION_ERROR = 0.1  # metres by which the object's position may be wrong
_FACING = math.radians(12)  # the bearing within which the robot drives as well as turns
_BRAKING_SHARE = 0.5  # share of the gap within which the robot must be able to stop
_GATES = 0.25, 0.15, 0.08, 0.04, 0.04  # metres that a hit may be off the rim, in each iteration
_FRONT = math.cos(math.radians(50))  # hits count within this angle of the side facing the robot
_LEAST_HITS = 10
_ROUNDER = 0.55  # the greatest ratio of a circle's residual to a line's


def route_up_to(costmap: Costmap, centres: Sequence[Point], radius: float) -> Array | None:
    """A path to the nearest place from which one of the objects is the closest obstacle.

    From there the straight line to it is clear, and it is not behind a wall.
    """
    goals, touch, horizon = (
        np.zeros_like(costmap.trail),
        radius + costmap.body.radius,
        costmap.clearance.max(),
    )
    for centre in centres:
        around = np.zeros_like(goals)
        stamp_disc(around, costmap.grid, *centre, touch + STAND_OFF)
        cells = np.nonzero(around)
        apart = np.hypot(*(costmap.grid.centres(np.column_stack(cells)) - centre).T)
        is_nearest = (
            costmap.clearance[cells] > np.minimum(apart - radius, horizon) - _POSITION_ERROR
        )
        goals[cells] |= is_nearest & (apart > touch)
    return planner_for(costmap).route_to_nearest(goals)


def centre_by_lidar(hits: Array, eye: Point, guess: Point, radius: float) -> Point | None:
    """The centre of a circle near `guess`, fitted to lidar hits by Gauss-Newton; or None.

    Only hits on the side that faces `eye` count. All points are in the map frame.
    """
    centre = np.array(guess)
    for gate in _GATES:
        outward = hits[_on_front(hits, eye, centre, radius, gate)] - centre
        if len(outward) < _LEAST_HITS:
            return None
        distances = np.hypot(*outward.T)
        outward /= distances[:, None]
        centre = centre + np.linalg.lstsq(outward, distances - radius, rcond=0.05)[0]
    x, y = centre.tolist()
    return x, y


def is_round(hits: Array, eye: Point, centre: Point, radius: float) -> bool:
    """Whether the hits on that circle's front really curve. A stretch of wall fits one too."""
    on = hits[_on_front(hits, eye, np.array(centre), radius, _GATES[-1])]
    if len(on) < _LEAST_HITS:
        return False
    off_circle = np.linalg.norm(np.hypot(*(on - centre).T) - radius)
    off_line = np.linalg.svd(on - on.mean(axis=0), compute_uv=False)[-1]
    return bool(off_circle < _ROUNDER * off_line)


def _on_front(hits: Array, eye: Point, centre: Array, radius: float, gate: float) -> Array:
    distances = np.hypot(*(hits - centre).T)
    faces_eye = (hits - centre) @ (eye - centre) > _FRONT * math.dist(eye, centre) * distances
    is_on: Array = faces_eye & (np.abs(distances - radius) < gate)
    return is_on


def close_in(pose: Pose, centre: Point, gap: float, profile: Profile) -> Twist:
    """The velocity that faces `centre` and slows to a creep as the `gap`, in metres, closes."""
    bearing = pose.bearing_to(centre)
    speed = max(profile.speed_to_stop_in(_BRAKING_SHARE * gap), CONTACT_SPEED)
    return Twist(speed if abs(bearing) < _FACING else 0.0, turn_rate_for(0.6 * bearing, profile))
