"""`clean-home --map` in real homes, started anywhere and carried anywhere."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.core.geometry import Pose, wrap
from trundle.hardware.profile import load_profile
from trundle.perception.mapping.given_map import load_given_map
from trundle.scenarios.simulation import Simulation
from trundle.sim.loading import load_world
from trundle.sim.space import Space
from trundle.trees.mission import load_mission

STARTED, CARRIED, UNFELT = "started", "carried", "moved unfelt"

_ALLOWED, _NEAR, _ALIGNED = 30.0, 0.1, math.radians(5)
_CARRYING, _GAP = 3.0, 0.05


@dataclass(frozen=True)
class Try:
    kind: str
    is_found: bool  # at the end of the time allowed
    seconds: float  # until it was right for good
    cleaned_wrong: float  # seconds with the brush on


def localising(data: DataOption = SHARED_DATA, tries: int = 100, seed: int = 0) -> None:
    """Finding itself in a known map: so many tries of each kind, spread over the homes."""
    homes = files_in(data / "homes", "*.yaml")
    done = [
        attempt
        for number, path in enumerate(homes)
        for attempt in _Home(path, seed).tries(len(range(number, tries, len(homes))))
    ]
    kinds = {kind: [t for t in done if t.kind == kind] for kind in (STARTED, CARRIED, UNFELT)}
    print_table([_row(kind, those) for kind, those in kinds.items()])
    felt = kinds[STARTED] + kinds[CARRIED]
    conclude(
        {
            "95% are within 10 cm and 5 degrees after 30 s": _share_found(felt) >= 0.95,
            "so are 95% of those moved unfelt": _share_found(kinds[UNFELT]) >= 0.95,
            "none cleans while wrong": not any(t.cleaned_wrong for t in felt),
            "moved unfelt, it stops within 0.5 s": max(t.cleaned_wrong for t in done) <= 0.5,
        }
    )


def _share_found(tries: list[Try]) -> float:
    return sum(t.is_found for t in tries) / len(tries)


def _row(kind: str, tries: list[Try]) -> dict[str, str]:
    return {
        "robot": kind,
        "found": f"{sum(t.is_found for t in tries)} of {len(tries)}",
        "median s": f"{median(t.seconds for t in tries):.1f}",
        "longest s": f"{max(t.seconds for t in tries):.1f}",
        "most s cleaning while wrong": f"{max(t.cleaned_wrong for t in tries):.2f}",
    }


class _Home:
    """The map is the world's own file, so the two frames are one."""

    def __init__(self, path: Path, seed: int) -> None:
        self._profile, self._rng = load_profile("vacuum"), np.random.default_rng(seed)
        self._world = load_world(path, self._profile.body.radius)
        self._map = load_given_map(path, self._profile)
        self._places = Space(self._world, self._profile.body.radius + _GAP).places

    def tries(self, count: int) -> Iterator[Try]:
        for _ in range(count):
            world, seed = replace(self._world, start=self._anywhere()), self._rng.integers(10**6)
            run = Simulation(load_mission("clean-home"), self._profile, world, int(seed))
            with run.knowing(self._map):
                yield _watch(run, STARTED)
                _until_cleaning(run)
                self._carry(run)
                yield _watch(run, CARRIED)
                _until_cleaning(run)
                body = run.simulator.body
                body.pose = self._anywhere()  # no switch opens, and the gyro feels no turn
                body.put_down(body.pose.point)
                yield _watch(run, UNFELT)

    def _anywhere(self) -> Pose:
        x, y = self._rng.choice(self._places).tolist()
        return Pose(x, y, self._rng.uniform(-math.pi, math.pi))

    def _carry(self, run: Simulation) -> None:
        body, to = run.simulator.body, self._anywhere()
        body.lifted, body.swung_at = True, to.theta / _CARRYING
        for _ in range(round(_CARRYING / self._profile.dt)):
            run.tick()
        body.swung_at = 0.0
        body.put_down(to.point)


def _until_cleaning(run: Simulation) -> None:
    deadline = run.robot.time + 4 * _ALLOWED
    while not (run.command.brush or run.outcome or run.robot.time > deadline):
        run.tick()


def _watch(run: Simulation, kind: str) -> Try:
    dt, is_right, seconds, cleaned_wrong = run.robot.profile.dt, False, 0.0, 0.0
    for tick in range(1, round(_ALLOWED / dt) + 1):
        run.tick()
        believed, true = run.robot.pose_filter.pose, run.simulator.body.pose
        is_aligned = abs(wrap(believed.theta - true.theta)) <= _ALIGNED
        is_right = is_aligned and believed.distance_to(true.point) <= _NEAR
        if not is_right:
            seconds, cleaned_wrong = tick * dt, cleaned_wrong + dt * run.command.brush
    return Try(kind, is_right and not run.robot.localiser.is_lost, seconds, cleaned_wrong)
