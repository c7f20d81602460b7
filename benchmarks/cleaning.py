"""`clean-home` from no map, in real homes, in users' maps and in the shipped flat."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Annotated

import typer

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.runs import Result, clean
from trundle.core.formats.ros_map import FREE, load_ros_map

OUT = Path("out/benchmarks")
_SMALLEST_HOME = 5.0  # m² of floor

Seed = Annotated[int, typer.Option(help="The seed of every run.")]
Jobs = Annotated[int, typer.Option(min=1, help="Runs at a time; more than 1 lowers their speed.")]


def homes(data: DataOption = SHARED_DATA, seed: Seed = 0, jobs: Jobs = 1) -> None:
    """Homes mapped by real vacuums."""
    worlds = files_in(data / "homes", "*.yaml")
    results = run_all({w.stem: ["--world", str(w), "--seed", str(seed)] for w in worlds}, jobs)
    targets = safety, quality, _routes, _cost, _foresight
    conclude({name: is_met for judge in targets for name, is_met in judge(results).items()})


def flat(seeds: int = 10, jobs: Jobs = 1) -> None:
    """The shipped flat on several seeds, and once from a battery at 30%."""
    runs = {f"flat_{seed}": ["--seed", str(seed)] for seed in range(seeds)}
    results = run_all(runs | {"flat_low": ["--battery", "30%"]}, jobs)
    recharged = {"the run from 30% charges on the way": results[-1].truth("charging_seconds") > 600}
    conclude(safety(results) | quality(results) | recharged)


def maps(data: DataOption = SHARED_DATA, seed: Seed = 0, jobs: Jobs = 1) -> None:
    """ROS maps as their users saved them."""
    worlds = [w for w in files_in(data / "maps", "*/*.yaml") if _floor_area(w) >= _SMALLEST_HOME]
    results = run_all(
        {w.parent.name: ["--world", str(w), "--seed", str(seed)] for w in worlds}, jobs
    )
    conclude(safety(results) | quality(results))


def _floor_area(path: Path) -> float:
    ros_map = load_ros_map(path)
    return float((ros_map.cells == FREE).sum() * ros_map.resolution**2)


def run_all(runs: dict[str, list[str]], jobs: int) -> list[Result]:
    clean("warm_up", [], OUT)  # so that no measured run has to compile
    with ThreadPoolExecutor(jobs) as pool:
        results = list(pool.map(lambda name: clean(name, runs[name], OUT), runs))
    print_table([_row(result) for result in results])
    return results


def _row(result: Result) -> dict[str, str]:
    return {
        "run": result.name,
        "ended": "docked" if result.succeeded else "FAILED",
        "m²": f"{result.truth('cleanable_m2'):.0f}",
        "min": f"{result.working_seconds / 60:.0f}",
        "estimate": f"{result.estimate_error:+.0%}",
        "coverage": f"{result.truth('coverage'):.1%}",
        "own": f"{result.report['belief']['coverage']:.1%}",
        "ratio": f"{result.truth('path_ratio'):.2f}",
        "m²/min": f"{result.square_metres_a_minute:.2f}",
        "hits": f"{result.truth('collisions'):.0f}",
        "falls": f"{result.truth('falls'):.0f}",
        "gap cm": f"{result.truth('clearance_m') * 100:.1f}",
        "RMSE cm": f"{result.truth('pose_rmse_m') * 100:.1f}",
        "battery": f"{result.truth('min_battery'):.0%}",
        "speed": f"{result.speed:.0f}x",
        "MB": f"{result.megabytes:.0f}",
    }


def _all(results: list[Result], measure: str) -> list[float]:
    return [result.truth(measure) for result in results]


def safety(results: list[Result]) -> dict[str, bool]:
    return {
        "every run succeeds and ends docked": all(result.succeeded for result in results),
        "no collisions and no falls": not any(_all(results, "collisions") + _all(results, "falls")),
        "clearance is 1 cm or more": min(_all(results, "clearance_m")) >= 0.01,
        "the battery is never under 5%": min(_all(results, "min_battery")) >= 0.05,
    }


def quality(results: list[Result]) -> dict[str, bool]:
    coverage, ratio = median(_all(results, "coverage")), median(_all(results, "path_ratio"))
    return {
        "coverage is 95% or more in every run": min(_all(results, "coverage")) >= 0.95,
        f"median coverage is 98% or more ({coverage:.1%})": coverage >= 0.98,
        "the robot's own figure is within 2 points": all(abs(r.own_error) <= 0.02 for r in results),
        f"the median path ratio is 2.3 or less ({ratio:.2f})": ratio <= 2.3,
        "pose RMSE is 5 cm or less": max(_all(results, "pose_rmse_m")) <= 0.05,
    }


def _cost(results: list[Result]) -> dict[str, bool]:
    return {
        "30x real time or better": min(result.speed for result in results) >= 30,
        "under 300 MB": max(result.megabytes for result in results) < 300,
    }


def _routes(results: list[Result]) -> dict[str, bool]:
    coverages, ratio = _all(results, "coverage"), median(_all(results, "path_ratio"))
    pace = median(result.square_metres_a_minute for result in results)
    return {
        "coverage is 97% or more in each, and 99% at the median": min(coverages) >= 0.97
        and median(coverages) >= 0.99,
        "the median path ratio is 1.9 or less": ratio <= 1.9,
        f"at the median, 1.5 m² or more is cleaned in a minute ({pace:.2f})": pace >= 1.5,
    }


def _foresight(results: list[Result]) -> dict[str, bool]:
    good = sum(abs(result.estimate_error) <= 0.1 for result in results)
    return {f"the estimate is within 10% in five of six ({good})": 6 * good >= 5 * len(results)}
