"""Metrics of a light seeker's test episodes: whether they truly arrived, and how directly."""

import math

import numpy as np

from trundle.apps.light.arena import REACH
from trundle.control.planning import paths
from trundle.core.geometry import Point, Pose
from trundle.core.units import Share
from trundle.scenarios.metrics import Metric, measure

_COASTING = 0.25  # seconds after an episode, which the feed's noise may have ended a hair too soon


@measure
class LightTests(Metric):
    """The share of test episodes that arrived, and the worst ratio of path to shortest path."""

    light_reached: Share | None
    light_path_ratio: float | None

    reads = ("arena",)

    def finish(self) -> None:
        track, lamps = self.referee.track, self.robot.world.lamps
        radius = self.robot.profile.drive.tightest_radius
        tests = [episode for episode in self.blackboard.arena.episodes if episode.is_test]
        ratios = []
        for test in tests if lamps else ():
            poses = track[
                (track[:, 0] >= test.began) & (track[:, 0] <= test.ended + _COASTING), 1:4
            ]
            lamp = min(lamps, key=Pose(*poses[-1]).distance_to)
            there = np.flatnonzero(np.hypot(*(poses[:, :2] - lamp).T) <= REACH)
            if len(there):
                shortest = shortest_way(Pose(*poses[0]), lamp, radius)
                ratios.append(paths.length(poses[: there[0] + 1, :2]) / shortest if shortest else 1)
        self.light_reached = len(ratios) / len(tests) if tests else None
        self.light_path_ratio = max(ratios, default=None)


def shortest_way(start: Pose, lamp: Point, radius: float) -> float:
    """The length in metres of the shortest forward path to within REACH of the lamp.

    The path is an arc of `radius` to either side, and then a straight line.
    """
    ahead, left = start.to_local(*lamp)
    turns = np.linspace(0, math.tau, 7200)
    ways = []
    for side in (left, -left):
        ends = radius * (np.sin(turns) + 1j * (1 - np.cos(turns)))
        seen = (complex(ahead, side) - ends) * np.exp(-1j * turns)
        half_chord = np.sqrt(np.maximum(REACH**2 - seen.imag**2, 0.0))
        meets = (abs(seen.imag) <= REACH) & (seen.real + half_chord >= 0)
        lengths = radius * turns + np.maximum(seen.real - half_chord, 0.0)
        ways.append(lengths[meets].min(initial=math.inf))
    return float(min(ways))
