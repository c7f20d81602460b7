"""Finding a dock that has never charged the robot: by its beams, or by its shape."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import thinned
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM
from trundle.perception.mapping.costmap import Costmap

# What is assumed of any dock's beams, in metres and radians. They are heard at least in the `sure`
# sector, and at most in the `possible` one.
_SURE_RANGE, _SURE_SPREAD = 1.2, math.radians(25)
_POSSIBLE_RANGE, _POSSIBLE_SPREAD = 3.0, math.radians(70)
_NEAR_FIELD_AT_MOST = 0.8
_AXIS_WIDTH, _AXIS_SPREAD = 0.015, 0.04  # half the width in which both are heard; and per metre
_SILENCE_WEIGHT = 0.3  # of a silence that does not fit; something may have stood in the way
_TURNS = np.radians([0, -3, 3, -6, 6, -10, 10])  # from the direction of the nearest surface
_BASELINE = 0.25  # metres between two crossings of the axis that give its direction
_MOST_CANDIDATES = 1500
_TOUCHING, _STANDS_OUT = 0.025, 0.04  # metres: from the body to a dock's face; from that to a wall
_FACE, _FLANKS = 0.05, (0.2, 0.35)  # metres to each side: of a dock's face; of the wall beside it


class Guess(NamedTuple):
    """The berth that best explains the beams, and whether its axis has been crossed twice."""

    berth: Pose
    is_sure: bool


def guess_berth(costmap: Costmap, hearings: Array, silences: Array) -> Guess | None:
    """The likeliest berth: of all poses with the nose against something, the one that fits best.

    `hearings` and `silences` are rows of x, y and beams, as a `DockTracker` keeps them.
    """
    candidates = _nose_in_poses(costmap, hearings[-1, :2])
    if not len(candidates):
        return None
    radius = costmap.body.radius
    misfits = _misfits(candidates, np.vstack([hearings, silences]), radius)
    distances = np.hypot(*(candidates[:, :2] - hearings[-1, :2]).T)
    berth = Pose(*candidates[np.lexsort((distances.round(1), misfits))[0]].tolist())
    both = LEFT_BEAM | RIGHT_BEAM
    along, left = (
        berth.inverse().transform(hearings[hearings[:, 2].astype(int) & both == both, :2]).T
    )
    crossings = along[np.abs(left) < _AXIS_WIDTH + _AXIS_SPREAD * (radius - along)]
    return Guess(berth, len(crossings) > 1 and np.ptp(crossings) > _BASELINE)


def faces_a_dock(hits: Array, radius: float) -> bool:
    """Whether a scan's hits, in the robot's frame, show its nose against a block on a wall."""
    ahead, aside = hits[hits[:, 0] > 0, 0], np.abs(hits[hits[:, 0] > 0, 1])
    face = ahead[aside < _FACE]
    flanks = ahead[(aside > _FLANKS[0]) & (aside < _FLANKS[1])]
    if not (len(face) and len(flanks)):
        return False
    gap, depth = np.median(face) - radius, np.median(flanks) - np.median(face)
    return bool(gap < _TOUCHING and _STANDS_OUT < depth < 2 * radius)


def _nose_in_poses(costmap: Costmap, around: Array) -> Array:
    """Rows of x, y and heading at which the body would just touch a surface, facing it."""
    grid, clearance = costmap.grid, cv2.GaussianBlur(costmap.clearance, (0, 0), 1.5)
    is_touching = np.abs(clearance - costmap.body.radius) < 0.6 * grid.resolution
    cells = np.argwhere(is_touching & costmap.seen)
    cells = cells[np.hypot(*(grid.centres(cells) - around).T) < _POSSIBLE_RANGE]
    cells = cells[thinned(grid.centres(cells), grid.resolution / 2, _MOST_CANDIDATES)]
    up, right = (slope[tuple(cells.T)] for slope in np.gradient(clearance))
    places, headings = grid.centres(cells), np.arctan2(-up, -right)
    return np.vstack([np.column_stack([places, headings + turn]) for turn in _TURNS])


@kernel
def _misfits(candidates: Array, heard: Array, radius: float) -> Array:
    """For each berth, how many of the hearings and silences a dock there would not explain."""
    misfits = np.zeros(len(candidates))
    for index, (berth_x, berth_y, heading) in enumerate(candidates):
        cos, sin = math.cos(heading), math.sin(heading)
        for x, y, beams in heard:
            dx, dy = x - berth_x, y - berth_y
            out, left = radius - (cos * dx + sin * dy), cos * dy - sin * dx
            misfits[index] += _misfit(out, left, int(beams))
    return misfits


@kernel
def _misfit(out: float, left: float, beams: int) -> float:
    """How wrong those beams are for a place `out` from a dock's face and `left` of its axis."""
    distance, bearing = math.hypot(out, left), abs(math.atan2(left, out))
    if not beams:
        return _SILENCE_WEIGHT * (distance < _SURE_RANGE and bearing < _SURE_SPREAD)
    furthest = _NEAR_FIELD_AT_MOST if beams & NEAR_FIELD else _POSSIBLE_RANGE
    if distance > furthest or bearing > _POSSIBLE_SPREAD:
        return 1.0
    if not beams & RIGHT_BEAM:
        return 1.0 * (left < 0)
    if not beams & LEFT_BEAM:
        return 1.0 * (left > 0)
    # The axis is narrow, so it is heard at few places, and each tells much.
    return 3.0 * (abs(left) > _AXIS_WIDTH + _AXIS_SPREAD * out)
