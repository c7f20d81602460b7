"""Extra cleaning for dirty floor: slowing down, and going over it again."""

import math

import numpy as np

from trundle.control.coverage.strokes import Stroke, join_strokes
from trundle.control.planning import paths
from trundle.core.geometry import Point, Twist
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.dirt import Level
from trundle.perception.mapping.costmap import Costmap

# The speed limit at each dirt level, as a share of the top speed.
_PACES = {Level.CLEAN: math.inf, Level.LIGHT: 0.4, Level.MEDIUM: 0.08, Level.HEAVY: 0.04}
_ALWAYS_WORTH_IT = 1.0  # m²: a repeat's nominal gain, large enough to pay for the trip


def slowed_for_dirt(twist: Twist, level: Level, profile: Profile) -> Twist:
    """The velocity, scaled down to the speed limit for this dirt level on the same arc."""
    fastest = _PACES[level] * profile.drive.max_speed
    share = fastest / twist.linear if twist.linear > fastest else 1.0
    return Twist(twist.linear * share, twist.angular * share)


def plan_repeats(costmap: Costmap, stretches: list[list[Point]]) -> Array | None:
    """A route over those stretches of earlier routes that can still be driven."""
    lines = [np.array(stretch) for stretch in stretches]
    open_parts = [
        line[start:end]
        for line in lines
        for start, end in paths.runs(costmap.grid.look_up(costmap.reachable, line))
    ]
    return join_strokes(costmap, [Stroke(paths.resample(p), _ALWAYS_WORTH_IT) for p in open_parts])
