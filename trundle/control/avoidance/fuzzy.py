"""A local planner that steers by fuzzy rules."""

import math

from trundle.control.avoidance.local_planner import Situation
from trundle.control.avoidance.mamdani import Inference
from trundle.control.avoidance.observation import speed_units
from trundle.core.geometry import Twist
from trundle.core.kernels import Array, kernel
from trundle.hardware.profile import Profile

_LANE = 1.2  # body radii to either side of the heading: what lies in it is `centre`
_BEHIND = -0.5  # body radii: the sides reach this far back


class FuzzyPlanner:
    """A local planner by fuzzy rules on three ranges, the goal's bearing and the turn rate."""

    def __init__(self, inference: Inference, profile: Profile) -> None:
        self._inference, self._radius = inference, profile.body.radius
        self._top_speed, self._top_turn_rate = speed_units(profile).tolist()

    def steer(self, situation: Situation) -> Twist:
        """The velocity for this tick, in m/s and rad/s."""
        x, y = situation.goal.tolist()
        left, centre, right = _ranges(situation.points, self._radius, math.hypot(x, y))
        outputs = self._inference(
            {
                "left": left,
                "centre": centre,
                "right": right,
                "goal": math.atan2(y, x),
                "turn": situation.velocity.angular / self._top_turn_rate,
            }
        )
        return Twist(outputs["speed"] * self._top_speed, outputs["steering"] * self._top_turn_rate)


@kernel
def _ranges(points: Array, radius: float, to_goal: float) -> tuple[float, float, float]:
    """Metres from the body's rim to the nearest point on the left, in the centre and on the right.

    Points further away than the goal are ignored.
    """
    left = centre = right = math.inf
    for index in range(len(points)):
        x, y = points[index, 0], points[index, 1]
        gap = math.hypot(x, y) - radius
        if x < _BEHIND * radius or gap > to_goal:
            continue
        if x > 0 and abs(y) < _LANE * radius:
            centre = min(centre, gap)
        elif y > 0:
            left = min(left, gap)
        else:
            right = min(right, gap)
    return left, centre, right
