"""The marble hunter's whole mission, in the shipped gallery and on the marble course."""

import sys
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

import trundle
from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.living import CORES, Jobs, Report, each, report
from benchmarks.runs import command

_LEAST_SHARE = 0.9

Seeds = Annotated[int, typer.Option(min=1)]
First = Annotated[int, typer.Option(min=0, help="Seeds under 100 were tuned on.")]


def marbles(
    seeds: Seeds = 10,
    first: First = 100,
    world: Annotated[str | None, typer.Option(help="In place of both.")] = None,
    data: DataOption = SHARED_DATA,
    jobs: Jobs = CORES,
) -> None:
    """`collect-marbles` as it is shipped."""
    rows, targets = [], {}
    for place in [world] if world else ["gallery", *map(str, files_in(data / "marbles", "*.yaml"))]:
        reports = each(_mission, [(place, first + n, {}) for n in range(seeds)], jobs)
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


def few_moves(moves: int = 2, seeds: Seeds = 10, first: First = 100, jobs: Jobs = CORES) -> None:
    """`collect-marbles` in the gallery with a limit on moves, with and without a learned order."""
    rows, found = [], []
    with TemporaryDirectory() as folder:
        print(command("train", "collect-marbles", f"--moves={moves}", f"--out={folder}")[0])
        for name, order in (("learned", f"{folder}/order.yaml"), ("the usual round", "none")):
            settings: dict[str, object] = {"order": order, "moves": moves}
            reports = each(_mission, [("gallery", first + n, settings) for n in range(seeds)], jobs)
            found.append(sum(one["truth"]["marbles_collected"] for one in reports))
            there = sum(one["truth"]["marbles"] for one in reports)
            minutes = f"{fmean(one['seconds'] for one in reports) / 60:.1f}"
            rows.append({"Order": name, "Marbles": f"{found[-1]} of {there}", "Minutes": minutes})
    print_table(rows)
    conclude({"the learned order collects more": found[0] > found[1]})


def _mission(case: tuple[str, int, dict[str, object]]) -> Report:
    world, seed, settings = case
    result = report(trundle.start("collect-marbles", world=world, seed=seed, settings=settings))
    told = "{marbles_collected} of {marbles}, {collisions} collisions".format_map(result["truth"])
    print(f"{result['world']}, seed {seed}: {told}; {result['reason']}", file=sys.stderr)
    return result


def _is_clean(result: Report) -> bool:
    truth = result["truth"]
    has_all = truth["marbles_collected"] == truth["marbles"]
    return bool(result["status"] == "success" and has_all and not truth["collisions"])
