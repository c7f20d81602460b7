"""The light seeker: the whole mission, and which action to credit when steering lags."""

from itertools import product
from statistics import fmean
from typing import cast, get_args

import numpy as np

import trundle
from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, Jobs, Report, each
from benchmarks.truck import TXT1, Rolling
from trundle.apps.light.arena import REACH, Episode
from trundle.apps.light.modules import LightKeys
from trundle.apps.light.seeking import Credit, LightSeeker
from trundle.core.geometry import Twist
from trundle.perception.keys import seeded_rng
from trundle.sim.loading import load_world

_LAGS = (0.2, 0.5, 1.0)
_EPISODES, _TESTS, _BOUNDARY, _LONGEST = 30, 8, 3.5, 60.0


def light(seeds: int = 10, first: int = 0, emulated: bool = False, jobs: Jobs = CORES) -> None:
    """`seek-light` as it is shipped."""
    reports = each(_mission, [(seed, emulated) for seed in range(first, first + seeds)], jobs)
    truths = [report["truth"] for report in reports]
    reached = [truth["light_reached"] or 0.0 for truth in truths]
    worst = max(truth["light_path_ratio"] or np.inf for truth in truths)
    figures = {
        "seeds": str(seeds),
        "tests that arrive, least": f"{min(reached):.0%}",
        "mean": f"{fmean(reached):.1%}",
        "path over the shortest, worst": f"{worst:.2f}",
        "minutes, mean": f"{fmean(report['seconds'] for report in reports) / 60:.0f}",
    }
    print_table([figures])
    conclude(
        {
            "every run succeeds, with no collision": all(r["status"] == "success" for r in reports)
            and not any(truth["collisions"] for truth in truths),
            "95% of the tests arrive, on every seed": min(reached) >= 0.95,
            "every path is within 25% of the shortest": worst <= 1.25,
        }
    )


def credit(seeds: int = 10, first: int = 0, jobs: Jobs = CORES) -> None:
    """Sensed against commanded updates. To save time, the truck is carried to each start."""
    cases = list(product(_LAGS, get_args(Credit), range(first, first + seeds)))
    shares = dict(each(_schooled, cases, jobs))
    means = {
        (lag, kind): fmean(share for case, share in shares.items() if case[:2] == (lag, kind))
        for lag, kind, _ in cases
    }
    print_table(
        [
            {"steering lag": f"{lag:g} s"} | {k: f"{means[lag, k]:.0%}" for k in get_args(Credit)}
            for lag in _LAGS
        ]
    )
    sensed, commanded = (sum(means[lag, kind] for lag in _LAGS) for kind in get_args(Credit))
    conclude({"more tests arrive after sensed updates": sensed > commanded})


def _mission(case: tuple[int, bool]) -> Report:
    backend = "emulated" if case[1] else None
    return trundle.start("seek-light", seed=case[0], backend=backend).finish()


def _schooled(case: tuple[float, Credit, int]) -> tuple[tuple[float, Credit, int], float]:
    lag, kind, seed = case
    drive = TXT1.drive.model_copy(update={"steering_lag": lag})
    world = load_world("light-arena", TXT1.body.radius)
    truck = Rolling(TXT1.model_copy(update={"drive": drive}), world, seed)
    _keys_of(truck).arena.radius = _BOUNDARY
    for _ in range(_EPISODES):
        _episode(truck, kind)
        _keys_of(truck).light_lessons.episodes += 1
    return case, fmean(_episode(truck, None) for _ in range(_TESTS))


def _episode(truck: Rolling, kind: Credit | None) -> bool:
    board, body = _keys_of(truck), truck.simulator.body
    arena, sense = board.arena, board.light_sense
    body.pose = arena.drawn_start()
    body.put_down(body.pose.point)
    truck.drive_for(Twist(), 1.5)
    seeker, began = LightSeeker(board.light_lessons, kind, seeded_rng(board)), board.time
    while not arena.end and board.time < began + _LONGEST:
        truck.tick(seeker.steer(sense.bearing, sense.turn_rate, body.profile.dt))
    arena.episodes.append(Episode(kind is None, began, board.time, arena.end or "out of time"))
    truck.drive_for(Twist(), 0.25)
    return body.pose.distance_to(body.world.lamps[0]) <= float(REACH)


def _keys_of(truck: Rolling) -> LightKeys:
    truck.perception.require(("arena", "light_sense", "light_lessons"), "the benchmark")
    return cast(LightKeys, truck.perception.blackboard)
