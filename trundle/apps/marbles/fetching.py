"""Driving up to a round thing, and touching it."""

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

STAND_OFF = 0.45  # the most between the body and the thing, where a route to it ends

_DOUBT = 0.1  # of where the thing is
_FACING = math.radians(12)
_BRAKING_SHARE = 0.5
_GATES = 0.25, 0.15, 0.08, 0.04, 0.04  # how far off the rim a hit may be, from round to round
_FRONT = math.cos(math.radians(50))
_LEAST_HITS = 10
_ROUNDER = 0.55  # what a circle leaves unexplained, over what a line does


def route_up_to(costmap: Costmap, centres: Sequence[Point], radius: float) -> Array | None:
    """To the soonest place from which one of them is the nearest thing. From there the straight
    way to it is clear, and it is not behind a wall."""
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
        is_nearest = costmap.clearance[cells] > np.minimum(apart - radius, horizon) - _DOUBT
        goals[cells] |= is_nearest & (apart > touch)
    return planner_for(costmap).route_to_nearest(goals)


def centre_by_lidar(hits: Array, eye: Point, guess: Point, radius: float) -> Point | None:
    """A circle near the guess whose front the hits lie on, by Gauss-Newton; None if none is."""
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
    """Whether the hits on that circle's front really curve. A stretch of wall lies on one too."""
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
    """Face it, and slow to a creep for the touch."""
    bearing = pose.bearing_to(centre)
    speed = max(profile.speed_to_stop_in(_BRAKING_SHARE * gap), CONTACT_SPEED)
    return Twist(speed if abs(bearing) < _FACING else 0.0, turn_rate_for(0.6 * bearing, profile))
