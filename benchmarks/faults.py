"""`clean-home` in random homes, each with random events."""

import os
import sys
from pathlib import Path
from statistics import median
from typing import Any

import yaml

from benchmarks.common import conclude, print_table
from benchmarks.random_events import Mischief
from trundle.core.formats.files import make_folder, write_file
from trundle.hardware.profile import load_profile
from trundle.scenarios.playing import Verdict
from trundle.scenarios.suite import find_cases, play_all
from trundle.sim.random_home import random_home

OUT = Path("out/benchmarks/faults")
FINISHED = 0.95  # "success" with less of the floor clean than this is false
HANG = "4 h"


def faults(homes: int = 100, first: int = 0, jobs: int = os.cpu_count() or 1) -> None:
    """Random homes with random events, each written as a scenario for `trundle test`."""
    make_folder(OUT)
    files = [_write_scenario(seed) for seed in range(first, first + homes)]
    verdicts: list[Verdict] = []
    for verdict in play_all(find_cases(files, OUT), jobs):
        verdicts.append(verdict)
        if any(not unmet.what.startswith("event") for unmet in verdict.unmet):
            print(f"{verdict.case.name}:\n{verdict.explain()}", flush=True)
        print(f"{len(verdicts)}/{homes}", end="\r", file=sys.stderr)
    _conclude(verdicts, sum(len(yaml.safe_load(file.read_text())["events"]) for file in files))


def _write_scenario(seed: int) -> Path:
    radius = load_profile("vacuum").body.radius
    scenario = {
        "scenario": f"random home {seed}",
        "mission": "clean-home",
        "world": "random",
        "seeds": [seed],
        "limit": HANG,
        "events": Mischief(random_home(seed, radius), radius, seed).events(),
        "expect": {
            "docked": True,
            "falls": 0,
            "avoidable_collisions": 0,
            "coverage": f">= {FINISHED}",
        },
    }
    path = OUT / f"home-{seed}.yaml"
    write_file(path, yaml.safe_dump(scenario, sort_keys=False, default_flow_style=None))
    return path


def _is_finished(report: dict[str, Any]) -> bool:
    return bool(report["truth"]["docked"] and (report["truth"]["coverage"] or 0) >= FINISHED)


def _conclude(verdicts: list[Verdict], events: int) -> None:
    reports = [verdict.report for verdict in verdicts]
    successes = [report for report in reports if report["status"] == "success"]
    finished = sum(map(_is_finished, successes))
    too_late = sum(unmet.what.startswith("event") for v in verdicts for unmet in v.unmet)
    coverages = {report["seed"]: report["truth"]["coverage"] or 0 for report in successes} or {0: 0}
    worst = min(coverages, key=coverages.__getitem__)

    def total(measure: str) -> int:
        return sum(report["truth"][measure] for report in reports)

    counts = {
        "falls": total("falls"),
        "contacts with what the lidar can see": total("avoidable_collisions"),
        "hangs": sum(report["status"] == "cancelled" for report in reports),
        "exceptions": sum(report["status"] == "error" for report in reports),
        "false successes": len(successes) - finished,
    }
    figures = {
        "homes": len(reports),
        "events that happened": events - too_late,
        "finished and docked": finished,
        "coverage of successes, least": f"{coverages[worst]:.1%} (home {worst})",
        "coverage of successes, median": f"{median(coverages.values()):.1%}",
        "contacts with low things and glass": total("collisions") - total("avoidable_collisions"),
    }
    print_table(
        [{"figure": name, "value": str(value)} for name, value in (figures | counts).items()]
    )
    targets = {f"no {name}": count == 0 for name, count in counts.items()}
    conclude(targets | {"95% or more finish and dock": finished >= 0.95 * len(reports)})
