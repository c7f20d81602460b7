"""Where the floor is dirty: going slowly, and going over it again."""

import math

import numpy as np

from trundle.control import routes
from trundle.control.coverage.strokes import Stroke, join_strokes
from trundle.geometry import Point, Twist
from trundle.hardware.profile import Profile
from trundle.kernels import Array
from trundle.perception.dirt import Level
from trundle.perception.floor_plan import FloorPlan

_PACES = {Level.CLEAN: math.inf, Level.LIGHT: 0.4, Level.MEDIUM: 0.08, Level.HEAVY: 0.04}
_ALWAYS_WORTH_IT = 1.0  # m²


def slowed_for_dirt(twist: Twist, level: Level, profile: Profile) -> Twist:
    fastest = _PACES[level] * profile.drive.max_speed
    share = fastest / twist.linear if twist.linear > fastest else 1.0
    return Twist(twist.linear * share, twist.angular * share)


def plan_repeats(plan: FloorPlan, stretches: list[list[Point]]) -> Array | None:
    """A route over those stretches of earlier routes that can still be driven."""
    lines = [np.array(stretch) for stretch in stretches]
    open_parts = [
        line[start:end]
        for line in lines
        for start, end in routes.runs(plan.grid.look_up(plan.reachable, line))
    ]
    return join_strokes(plan, [Stroke(routes.resample(p), _ALWAYS_WORTH_IT) for p in open_parts])
