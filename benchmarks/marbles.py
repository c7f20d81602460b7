"""The marble hunter's whole mission, in the shipped gallery and on the marble course."""

import sys
from statistics import fmean
from typing import Annotated

import typer

import trundle
from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.living import CORES, Jobs, Report, each, report

_LEAST_SHARE = 0.9


def marbles(
    seeds: Annotated[int, typer.Option(min=1)] = 10,
    first: Annotated[int, typer.Option(min=0, help="Seeds under 100 were tuned on.")] = 100,
    world: Annotated[str | None, typer.Option(help="In place of both.")] = None,
    data: DataOption = SHARED_DATA,
    jobs: Jobs = CORES,
) -> None:
    """`collect-marbles` as it is shipped."""
    rows, targets = [], {}
    for place in [world] if world else ["gallery", *map(str, files_in(data / "marbles", "*.yaml"))]:
        reports = each(_mission, [(place, seed) for seed in range(first, first + seeds)], jobs)
        truths, clean = [one["truth"] for one in reports], sum(map(_is_clean, reports))
        name, seconds = reports[0]["world"], [one["seconds"] for one in reports]
        collected, there, collisions = (
            sum(truth[key] for truth in truths)
            for key in ("marbles_collected", "marbles", "collisions")
        )
        rows.append(
            {
                "World": name,
                "Clean runs": f"{clean} of {seeds}",
                "Marbles": f"{collected} of {there}",
                "Collisions": str(collisions),
                "Closest pass": f"{100 * min(truth['clearance_m'] for truth in truths):.0f} cm",
                "Minutes, mean and most": f"{fmean(seconds) / 60:.1f}, {max(seconds) / 60:.1f}",
                "Driven": f"{fmean(truth['distance_m'] for truth in truths):.0f} m",
            }
        )
        target = f"{name}: every marble and no collision, on {_LEAST_SHARE:.0%} of the seeds"
        targets[target] = clean >= _LEAST_SHARE * seeds
    print_table(rows)
    conclude(targets)


def _mission(case: tuple[str, int]) -> Report:
    result = report(trundle.start("collect-marbles", world=case[0], seed=case[1]))
    told = "{marbles_collected} of {marbles}, {collisions} collisions".format_map(result["truth"])
    print(f"{result['world']}, seed {case[1]}: {told}; {result['reason']}", file=sys.stderr)
    return result


def _is_clean(result: Report) -> bool:
    truth = result["truth"]
    has_all = truth["marbles_collected"] == truth["marbles"]
    return bool(result["status"] == "success" and has_all and not truth["collisions"])
