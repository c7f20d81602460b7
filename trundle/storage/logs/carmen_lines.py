"""The two lines in which CARMEN logs a front laser. A damaged one raises ValueError.

FLASER count ranges... POSES STAMPS
ROBOTLASER1 type start fov step max_range accuracy mode count ranges... count remissions...
    POSES speed turn_rate forward_margin side_margin [turn_axis] STAMPS

POSES is the laser's x y theta, then the robot's. STAMPS is ipc_time host logger_time.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array
from trundle.storage.logs.lines import numbers_in

# Degrees between beams. An even count is a SICK's odd one less its last beam, as CARMEN has it.
_SICK_STEPS = {180: 1.0, 181: 1.0, 360: 0.5, 361: 0.5, 400: 0.25, 401: 0.25, 540: 0.5, 541: 0.5}


class LaserLine(NamedTuple):
    """One scan of a CARMEN log, in seconds, radians and metres."""

    kind: str
    stamp: float
    angles: Array
    ranges: Array
    max_range: float  # infinite if the log does not say
    poses: list[float]  # the laser's, then the robot's


def parse_flaser(words: list[str], parameters: Mapping[str, float]) -> LaserLine:
    """Parse a FLASER line. Its beams' angles come from their count and the PARAM lines."""
    ranges, rest = _readings(words[1:])
    stamp, poses = _ending(rest, lengths=(9,))
    angles = _fan(*_unstated_layout(len(ranges), parameters), len(ranges))
    max_range = parameters.get("robot_front_laser_max", 0.0)
    return LaserLine(words[0], stamp, angles, ranges, _stated(max_range), poses)


def parse_robotlaser(words: list[str], parameters: Mapping[str, float]) -> LaserLine:
    """Parse a ROBOTLASER1 line, which states its own angles and maximum range."""
    ranges, rest = _readings(words[8:])
    stamp, poses = _ending(_counted_off(rest)[1], lengths=(13, 14))
    start, view, step, max_range = numbers_in(words[2:6])
    gaps = len(ranges) - 1
    if step == 0 or math.isclose(step * gaps, view, rel_tol=5e-4):
        step = view / gaps  # the step's own six decimals are too few for hundreds of beams
    if not 0 < abs(step) * gaps < 1.01 * math.tau:
        raise ValueError(f"{len(ranges)} beams cannot be {step:g} radians apart")
    angles = _fan(start, step, len(ranges))
    return LaserLine(words[0], stamp, angles, ranges, _stated(max_range), poses)


PARSERS = {"FLASER": parse_flaser, "ROBOTLASER1": parse_robotlaser}


def _counted_off(words: list[str]) -> tuple[list[str], list[str]]:
    """As many words as the first one says, and the rest."""
    if not words:
        raise ValueError("it is cut short")
    (count,) = numbers_in(words[:1])
    if not (count.is_integer() and 0 <= count < len(words)):
        raise ValueError(f"it announces {count:.0f} readings, and {len(words) - 1} values follow")
    return words[1 : 1 + int(count)], words[1 + int(count) :]


def _readings(words: list[str]) -> tuple[Array, list[str]]:
    ranges, rest = _counted_off(words)
    if len(ranges) < 2:
        raise ValueError("it has fewer than two readings")
    try:
        return np.array(ranges, float), rest
    except ValueError:
        return np.array(numbers_in(ranges)), rest  # only to name the word at fault


def _ending(words: list[str], lengths: tuple[int, ...]) -> tuple[float, list[float]]:
    if len(words) not in lengths:
        raise ValueError(f"{len(words)} values follow the readings, not {lengths[-1]}")
    *poses, stamp, _ = numbers_in([*words[:6], words[-3], words[-1]])
    return stamp, poses


def _unstated_layout(count: int, parameters: Mapping[str, float]) -> tuple[float, float]:
    """The first beam's angle and the step. Parameters are often stale, so the count comes first."""
    step = parameters.get("laser_front_laser_resolution", 0.0)
    view = parameters.get("laser_front_laser_fov", 0.0)
    view = math.degrees(view) if view < 7 else view  # both units are found
    is_borne_out = step > 0 and abs(step * count - view) <= 1.5 * step
    if count in _SICK_STEPS and not is_borne_out:
        step = _SICK_STEPS[count]
    elif not 90 <= step * (count - 1) <= 360:
        view = view if 0 < view <= 360 else 180.0
        return math.radians(-view / 2), math.radians(view / (count - 1))
    return math.radians(-step * (count // 2)), math.radians(step)


def _stated(max_range: float) -> float:
    return max_range if max_range > 0 else math.inf


@lru_cache(maxsize=8)
def _fan(start: float, step: float, count: int) -> Array:
    """Evenly spaced beam angles in radians, cached so that scans share one array."""
    return start + step * np.arange(count, dtype=float)
