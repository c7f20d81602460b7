"""Simulated people and pets. They never step up to the robot, and turn back if it stays put."""

import itertools
import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.sim.outlines import nearest
from trundle.sim.world import World

Who = Literal["person", "pet"]

# Circles at the lidar's height: how far to the left each is, and its radius.
_FIGURES = {"person": ((-0.1, 0.06), (0.1, 0.06)), "pet": ((0.0, 0.12),)}
WIDTH = 0.32  # metres across a walker
PERSONAL_SPACE = 0.25  # metres that a walker keeps from the robot's rim
_PATIENCE = 3.0  # seconds that a walker waits for the robot before turning back


class Walker:
    """A person or pet who walks to and fro along a path, at `speed` m/s.

    It stands if the path has one point, and roams at random if it is given the rng `roaming`.
    """

    def __init__(
        self,
        who: Who,
        path: list[Point],
        speed: float,
        roaming: np.random.Generator | None = None,
        keeps_off: float = PERSONAL_SPACE,
    ) -> None:
        self._keeps_off = keeps_off
        self.pose = Pose(*path[0])
        self._figure, self._speed, self._roaming = _FIGURES[who], speed, roaming
        self._goals: Iterator[Point] = itertools.cycle(path + path[-2:0:-1])
        self._came_from = self._goal = next(self._goals)
        self._waited = 0.0

    @property
    def circles(self) -> list[tuple[float, float, float]]:
        """The walker's cross-section, as circles of x, y and radius in world-frame metres."""
        return [(*self.pose.to_world(0.0, left), radius) for left, radius in self._figure]

    def step(self, world: World, robot: Pose, robot_radius: float, dt: float) -> None:
        """Walk toward the current goal for `dt` seconds, or wait if the robot is in the way."""
        pose, stride = self.pose, self._speed * dt
        if pose.distance_to(self._goal) <= stride:
            self._came_from, self._goal = self._goal, self._next_goal()
            return
        ahead = pose.compose(Pose(theta=pose.bearing_to(self._goal))).compose(Pose(stride))
        before, after = robot.distance_to(pose.point), robot.distance_to(ahead.point)
        near = robot_radius + self._keeps_off + WIDTH / 2
        if before < near:  # it edges away without turning, or a leg would swing into the robot
            ahead = ahead._replace(theta=pose.theta)
        if after < min(before, near):
            self._waited += dt
            if self._waited > _PATIENCE:
                self._goal, self._came_from, self._waited = self._came_from, self._goal, 0.0
        elif self._roaming and self._runs_into(world, ahead):
            self._goal = self._next_goal()
        else:
            self.pose, self._waited = ahead, 0.0

    def _next_goal(self) -> Point:
        if not self._roaming:
            return next(self._goals)
        heading, distance = self._roaming.uniform((0, 0.5), (math.tau, 3))
        return Pose(*self.pose.point, heading).to_world(distance, 0.0)

    def _runs_into(self, world: World, ahead: Pose) -> bool:
        here, there = (nearest(world.solids, p.x, p.y, WIDTH)[0] for p in (self.pose, ahead))
        return there < min(here, WIDTH / 2) or world.is_drop(ahead.point)
