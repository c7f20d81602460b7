"""Obstacle courses: a start and a goal, with the straight line blocked and a path round it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from trundle.core.errors import InputError, Place, unknown
from trundle.core.geometry import Point, Pose
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar
from trundle.learning.layouts import LEVELS, RADIUS, Layout, lay_out
from trundle.learning.ways import Ways, ways_to
from trundle.sim.floor import DRIVING_GAP
from trundle.sim.outlines import encloses, nearest, sides
from trundle.sim.walkers import WIDTH, Walker
from trundle.sim.world import Thing, World

ARRIVED = 1.0  # body radii from the goal: the body is over it
_PATIENCE, _LEEWAY = 3.0, 10.0  # time limit: times the path at top speed, plus seconds
_WALKERS_KEEP_OFF = 0.1  # metres that walkers keep from the robot's rim
_WALKING_SPEEDS = (0.2, 0.8)  # m/s, least and most

# No course of one purpose is ever met in another.
Purpose = Literal["training", "exam", "final", "evaluation"]
_PURPOSES = ("training", "exam", "final", "evaluation")


@dataclass(frozen=True)
class Course:
    """One episode's task: a world, a world-frame goal, and a time limit in seconds.

    `ways` has the cost to the goal from each place. Each of `walks` is a walker's two ends and its
    speed in m/s.
    """

    world: World
    goal: Point
    ways: Ways
    time_limit: float
    walks: list[tuple[Point, Point, float]]

    def walkers(self) -> list[Walker]:
        """New walkers at the starts of their walks: people and pets by turns."""
        return [
            Walker("pet" if index % 2 else "person", [start, end], speed, None, _WALKERS_KEEP_OFF)
            for index, (start, end, speed) in enumerate(self.walks)
        ]


def check_level(level: str) -> str:
    """The level's name, unchanged. Raises InputError if there is no such level."""
    if level not in LEVELS:
        raise InputError.at(Place("--level"), unknown("level", level, LEVELS))
    return level


def lidar_of(profile: Profile) -> Lidar:
    """The profile's lidar. Raises InputError if the robot has none."""
    if (lidar := profile.sensor(Lidar)) is None:
        cause = f"avoidance needs a 'lidar' sensor, which '{profile.robot}' lacks"
        raise InputError.at(Place("--robot"), cause)
    return lidar


def rng_for(purpose: Purpose, *numbers: int) -> np.random.Generator:
    """An rng seeded by those numbers, and independent of those of every other purpose."""
    return np.random.default_rng(
        np.random.SeedSequence(numbers, spawn_key=[_PURPOSES.index(purpose)])
    )


def make_course(level: str, profile: Profile, rng: np.random.Generator) -> Course:
    """A random course of that level, scaled to the robot, which is blocked but can be solved."""
    furnish = LEVELS[level][rng.integers(len(LEVELS[level]))]
    while (course := _if_fair(lay_out(furnish, rng), profile)) is None:
        pass
    return course


def _if_fair(layout: Layout, profile: Profile) -> Course | None:
    radius, rng = profile.body.radius, layout.rng
    scale = radius / RADIUS
    fit = scale * np.array([1.0, rng.choice([-1.0, 1.0])])  # half are mirrored
    xs, ys = (layout.behind, layout.beyond), (layout.right, layout.left)
    room = np.array([(xs[0], ys[0]), (xs[1], ys[0]), (xs[1], ys[1]), (xs[0], ys[1])]) * fit
    polygons, goal = [polygon * fit for polygon in layout.polygons], (layout.distance * scale, 0.0)
    segments = np.vstack([sides(polygon) for polygon in (room, *polygons)])
    heading = rng.uniform(-math.pi, math.pi) * (1.0 if rng.random() < 0.25 else 0.25)
    world = World(
        "course",
        sides(room),
        None,
        (Thing("obstacles", polygons),),
        start=Pose(theta=heading),
    )
    if not _is_blocked_between_free_ends(world, polygons, goal, radius):
        return None
    roomy = ways_to(goal, segments, radius, DRIVING_GAP * scale)
    way = float(roomy.lengths[roomy.grid.cell((0.0, 0.0))])
    walks = [(start * fit, end * fit) for start, end in layout.walks]
    if way == math.inf or any(math.hypot(*start) < 2 * radius + WIDTH for start, _ in walks):
        return None
    return Course(
        world,
        goal,
        ways_to(goal, segments, radius),
        _PATIENCE * way / profile.drive.max_speed + _LEEWAY,
        [(tuple(a.tolist()), tuple(b.tolist()), rng.uniform(*_WALKING_SPEEDS)) for a, b in walks],
    )


def _is_blocked_between_free_ends(
    world: World, polygons: list[Array], goal: Point, radius: float
) -> bool:
    def gap(x: float) -> float:
        return nearest(world.solids, x, 0.0, 2 * radius)[0] - radius

    return (
        min(gap(0.0), gap(goal[0])) >= radius * DRIVING_GAP / RADIUS
        and not any(encloses(polygon, 0.0, 0.0) for polygon in polygons)
        and any(gap(x) < -radius / 4 for x in np.arange(0.0, goal[0], radius).tolist())
    )
