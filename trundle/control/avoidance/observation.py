"""The DQN's observation and action spaces, shared by training and the robot.

Lengths are in body radii and speeds in shares of the top speed, so a policy is not tied to a size.
"""

import math

import numpy as np

from trundle.core.kernels import Array, kernel
from trundle.hardware.profile import Profile

SIGHT = 15.0  # body radii: the range within which points are observed
DECISION_PERIOD = 0.2  # seconds
SECTORS = 32  # counter-clockwise, the first centred straight ahead

# The forward speed, and the rim's speed due to turning, as shares of the top speed.
ACTIONS = {
    "stop": (0.0, 0.0),
    "forward": (1.0, 0.0),
    "creep": (0.45, 0.0),
    "back": (-0.4, 0.0),
    "left": (0.0, 0.7),
    "right": (0.0, -0.7),
    "bear left": (0.82, 0.25),
    "bear right": (0.82, -0.25),
    "swerve left": (0.45, 0.55),
    "swerve right": (0.45, -0.55),
}
STOP = 0

# Where each part of an observation starts. All of it lies between -1 and 1.
GOAL = 0  # distance; cosine and sine of the bearing; nearness of what bars the straight way to it
NEAREST = 4  # nearness; cosine and sine of the bearing
VELOCITY = 7
LAST_ACTION = 9
RANGES = LAST_ACTION + len(ACTIONS)  # for each sector, the nearness of its nearest point
RUNS = RANGES + SECTORS  # and of what the whole body would meet first, driving that way
SIZE = RUNS + SECTORS

_CLOSE_QUARTERS = 0.2  # metres: a fast robot steers round things no faster than it can stop in this
_HALF_NEAR = 2.0  # radii: the gap at which nearness is 0
_SPARE = 1.15  # a run is for a body this much wider
_BEARINGS = np.arange(SECTORS) * math.tau / SECTORS
_COSINES, _SINES = np.cos(_BEARINGS), np.sin(_BEARINGS)


def speed_units(profile: Profile) -> Array:
    """The speed in m/s and the turn rate in rad/s that count as 1."""
    top = min(profile.drive.max_speed, profile.speed_to_stop_in(_CLOSE_QUARTERS))
    return np.array([top, top / profile.body.radius])


def twists_of(profile: Profile) -> Array:
    """A row for each action: its speed in m/s and turn rate in rad/s."""
    twists: Array = np.array(list(ACTIONS.values())) * speed_units(profile)
    return twists


def ticks_per_decision(profile: Profile) -> int:
    """The number of ticks for which one action is held, at least 1."""
    return max(round(DECISION_PERIOD * profile.tick_rate), 1)


@kernel
def observe(points: Array, goal: Array, velocity: Array, last_action: int) -> Array:
    """The observation vector: `SIZE` values from -1 to 1.

    `points` and `goal` are in the robot frame, in body radii, and `velocity` is in `speed_units`.
    """
    seen = np.zeros(SIZE, np.float32)
    ranges, runs = np.full(SECTORS, SIGHT), np.full(SECTORS, SIGHT)
    to_goal, heading = math.hypot(goal[0], goal[1]), math.atan2(goal[1], goal[0])
    cos, sin = math.cos(heading), math.sin(heading)
    nearest, nearest_bearing, goal_run = SIGHT, 0.0, SIGHT
    for index in range(len(points)):
        x, y = points[index, 0], points[index, 1]
        distance = math.sqrt(x * x + y * y)
        if not distance < SIGHT:
            continue
        bearing = math.atan2(y, x)
        sector = round(bearing / math.tau * SECTORS) % SECTORS
        ranges[sector] = min(ranges[sector], distance - 1)
        if distance - 1 < nearest:
            nearest, nearest_bearing = distance - 1, bearing
        run = _run_to(x, y, cos, sin)
        if run < to_goal:
            goal_run = min(goal_run, run)
        spread = min(int(SECTORS / 4 * _SPARE / distance) + 1, SECTORS // 4)
        for step in range(sector - spread, sector + spread + 1):
            way = step % SECTORS
            runs[way] = min(runs[way], _run_to(x, y, _COSINES[way], _SINES[way]))
    seen[GOAL : GOAL + 4] = -_nearness(to_goal / 4), cos, sin, _nearness(goal_run)
    seen[NEAREST] = _nearness(4 * nearest)
    seen[NEAREST + 1 : NEAREST + 3] = math.cos(nearest_bearing), math.sin(nearest_bearing)
    for index in range(2):
        seen[VELOCITY + index] = min(max(velocity[index], -1.0), 1.0)
    seen[LAST_ACTION + last_action] = 1.0
    for sector in range(SECTORS):
        seen[RANGES + sector] = _nearness(ranges[sector])
        seen[RUNS + sector] = _nearness(runs[sector])
    return seen


@kernel
def _run_to(x: float, y: float, cos: float, sin: float) -> float:
    """How far the body gets in a direction before it meets a point."""
    along, aside = x * cos + y * sin, y * cos - x * sin
    if along <= 0 or abs(aside) >= _SPARE:
        return SIGHT
    return along - math.sqrt(_SPARE**2 - aside**2)


@kernel
def _nearness(gap: float) -> float:
    """A gap in body radii, mapped to 1 at contact and toward -1 far away.

    Small gaps get the finest resolution.
    """
    return 2 * _HALF_NEAR / (_HALF_NEAR + max(gap, 0.0)) - 1
