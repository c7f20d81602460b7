"""Straight legs at random, between the sides of a fence."""

import math

import numpy as np

from trundle.control.safety.collision import free_travel
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile

SHORTEST_LEG, _LONGEST_LEG = 0.02, 1.0
_TURNS = np.linspace(-math.pi, math.pi, 36, endpoint=False)


def room_ahead(obstacles: Array, pose: Pose, profile: Profile) -> float:
    """How far the guard would let the robot drive straight on."""
    return free_travel(obstacles, pose, Twist(1.0, 0.0), profile.guarded_radius, _LONGEST_LEG)


def open_turn(
    obstacles: Array, pose: Pose, profile: Profile, rng: np.random.Generator
) -> float | None:
    """One of the turns after which there is at least half as much room as after the best."""
    poses = (pose.compose(Pose(theta=turn)) for turn in _TURNS.tolist())
    room = np.array([room_ahead(obstacles, turned, profile) for turned in poses])
    return float(rng.choice(_TURNS[room >= room.max() / 2])) if room.max() >= SHORTEST_LEG else None
