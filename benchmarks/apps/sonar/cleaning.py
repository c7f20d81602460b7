"""`clean-room` by sonar: in shut rooms, by an open door, by stairs, and on a table."""

import math
import sys
from itertools import product
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, Jobs, each, report
from benchmarks.sonar_rooms import furnished_room
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.sim.floor import Floor
from trundle.sim.loading import load_world
from trundle.trees.mission import load_mission

_PLACES = ("shut room", "open door", "stairs", "table")


class Trial(NamedTuple):
    place: str
    seed: int
    is_docked: bool
    covered: float
    contacts: int
    heard_contacts: int
    doors_crossed: int
    falls: int
    edge_gap: float
    size_error: float
    estimate_error: float
    pose_error: float
    seconds: float


def sonar(seeds: int = 20, first: int = 200, jobs: Jobs = CORES) -> None:
    """`sonar-vacuum` in generated rooms of up to 20 m², and on the shipped table."""
    trials = each(_try, list(product(range(first, first + seeds), _PLACES)), jobs)
    print_table([_row([trial for trial in trials if trial.place == place]) for place in _PLACES])
    conclude(
        {
            "95% of every room is cleaned": all(t.covered >= 0.95 for t in trials),
            "nothing that the sonars could hear is touched": not any(
                t.heard_contacts for t in trials
            ),
            "every run ends on the dock": all(t.is_docked for t in trials),
            "length and width are right to 10 cm": all(t.size_error <= 0.1 for t in trials),
            "no doorway is crossed": not any(t.doors_crossed for t in trials),
            "no wheel comes within 1 cm of an edge": all(t.edge_gap >= 0.01 for t in trials),
            "the estimate is within 5 minutes": all(abs(t.estimate_error) <= 300 for t in trials),
        }
    )


def _try(case: tuple[int, str]) -> Trial:
    (seed, place), profile = case, load_profile("sonar-vacuum")
    drawn, size = furnished_room(seed, door=place == "open door", stairs=place == "stairs")
    world = load_world("table", profile.body.radius) if place == "table" else drawn.build()
    run = Simulation(load_mission("clean-room"), profile, world, seed)
    start, outcome = run.simulator.body.pose, report(run)
    truth, belief, shut = outcome["truth"], outcome["belief"], world.adding(world.doors)
    to_clean = Floor(shut, profile.body, start).cleanable(shut)
    off = np.subtract(belief["room_size_m"] or (math.inf,) * 2, sorted(size, reverse=True))
    trial = Trial(
        place=place,
        seed=seed,
        is_docked=truth["docked"],
        covered=float(run.simulator.referee.floor.swept[to_clean].mean()),
        contacts=truth["collisions"],
        heard_contacts=truth["avoidable_collisions"],
        doors_crossed=truth["doors_crossed"],
        falls=truth["falls"],
        edge_gap=math.inf if truth["edge_gap_m"] is None else truth["edge_gap_m"],
        size_error=0.0 if place == "table" else float(np.abs(off).max()),
        estimate_error=(belief["estimated_seconds"] or 0.0) - outcome["seconds"],
        pose_error=truth["pose_rmse_m"],
        seconds=outcome["seconds"],
    )
    figures = (round(part, 3) if isinstance(part, float) else part for part in trial)
    print(*figures, outcome["reason"], file=sys.stderr)
    return trial


def _row(trials: list[Trial]) -> dict[str, str]:
    covered, gap = [t.covered for t in trials], min(t.edge_gap for t in trials)
    size = max(t.size_error for t in trials)
    return {
        "place": trials[0].place,
        "docked": f"{sum(t.is_docked for t in trials)} of {len(trials)}",
        "cleaned, least": f"{min(covered):.1%}",
        "median": f"{median(covered):.1%}",
        "contacts (heard)": f"{sum(t.contacts for t in trials)} "
        f"({sum(t.heard_contacts for t in trials)})",
        "doorways": f"{sum(t.doors_crossed > 0 for t in trials)}",
        "falls": f"{sum(t.falls for t in trials)}",
        "edge, least": f"{100 * gap:.1f} cm" if math.isfinite(gap) else "",
        "size, worst": f"{100 * size:.1f} cm" if size else "",
        "estimate, worst": f"{max(abs(t.estimate_error) for t in trials) / 60:.1f} min",
        "pose RMSE, worst": f"{100 * max(t.pose_error for t in trials):.1f} cm",
        "minutes, median": f"{median(t.seconds for t in trials) / 60:.0f}",
    }
