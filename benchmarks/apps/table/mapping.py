"""The table mapper: how well it learns a table, and whether it keeps inside the fence."""

import json
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np

import trundle
from benchmarks.common import conclude, print_table
from benchmarks.living import CORES, Jobs, Report, each

_LEAST_IOU = {"desk": 0.93, "round-desk": 0.93, "corner-desk": 0.88}
_OVAL = np.exp(1j * np.linspace(0, 2 * np.pi, 60, endpoint=False))
_OTHERS: dict[str, dict[str, object]] = {
    "50 x 40 cm": {"box": [0.5, 0.4]},
    "160 x 80 cm": {"box": [1.6, 0.8]},
    "round, 110 cm": {"circle": 1.1},
    "oval, 120 x 70 cm": {"polygon": [[0.6 * p.real, 0.35 * p.imag] for p in _OVAL.tolist()]},
    "triangle, 110 cm": {"polygon": [[-0.5, -0.3], [0.6, -0.3], [0, 0.65]]},
    "L, arms of 40 cm": {
        "polygon": [[-0.2, -0.2], [1, -0.2], [1, 0.2], [0.2, 0.2], [0.2, 0.7], [-0.2, 0.7]]
    },
    "U, 140 x 100 cm": {
        "polygon": [
            *([-0.2, -0.2], [1.2, -0.2], [1.2, 0.8], [0.75, 0.8]),
            *([0.75, 0.25], [0.25, 0.25], [0.25, 0.8], [-0.2, 0.8]),
        ]
    },
}


def tables(seeds: int = 20, first: int = 0, others: bool = False, jobs: Jobs = CORES) -> None:
    """`map-table` on the three shipped tables, or on `others` of more sizes and shapes."""
    runs = _on_each(
        _mapped, list(_OTHERS if others else _LEAST_IOU), range(first, first + seeds), jobs
    )
    print_table([_mapping_row(name, reports) for name, reports in runs.items()])
    targets = {"every run succeeds, with no fall": _are_sound(runs)}
    if not others:
        for name, least in _LEAST_IOU.items():
            reached = min(_figures(runs[name], "outline_iou")) >= least
            targets[f"{name}: every outline's IoU is {least} or more"] = reached
        worst = max(_figures(runs["desk"], "table_size_error_m"))
        targets["desk: both sides are right to 2 cm"] = worst <= 0.02
    conclude(targets)


def fences(seeds: int = 10, first: int = 0, others: bool = False, jobs: Jobs = CORES) -> None:
    """`roam-table` with the fence of an earlier run, from another start and on other wheels."""
    runs = _on_each(
        _roamed, list(_OTHERS if others else _LEAST_IOU), range(first, first + seeds), jobs
    )
    gaps = {name: _figures(reports, "fenced_edge_gap_m") for name, reports in runs.items()}
    print_table(
        [
            {
                "table": name,
                "succeed": _successes(reports),
                "body to edge, least": f"{100 * min(gaps[name]):.1f} cm",
                "mean of runs": f"{100 * fmean(gaps[name]):.1f} cm",
            }
            for name, reports in runs.items()
        ]
    )
    conclude(
        {
            "every run succeeds, with no fall": _are_sound(runs),
            "a fenced body never overhangs the edge": min(map(min, gaps.values())) >= 0,
        }
    )


def _mapping_row(name: str, reports: list[Report]) -> dict[str, str]:
    ious, errors = _figures(reports, "outline_iou"), _figures(reports, "table_size_error_m")
    from_start = _figures(reports, "outline_iou_from_start")
    wrong = max(report["belief"].get("table_misclassified", 0) for report in reports)
    return {
        "table": name,
        "succeed": _successes(reports),
        "falls": str(sum(_figures(reports, "falls"))),
        "IoU, mean / least": f"{fmean(ious):.3f} / {min(ious):.3f}",
        "from the start": f"{fmean(from_start):.3f} / {min(from_start):.3f}",
        "size error, mean / worst": f"{100 * fmean(errors):.1f} / {100 * max(errors):.1f} cm",
        "misclassified, worst": f"{wrong:.1%}",
        "wheel to edge, least": f"{100 * min(_figures(reports, 'edge_gap_m')):.1f} cm",
        "minutes": f"{fmean(report['seconds'] for report in reports) / 60:.1f}",
    }


def _figures(reports: list[Report], key: str) -> list[float]:
    """Of the runs that got far enough to have one."""
    return [value for report in reports if (value := report["truth"][key]) is not None] or [np.nan]


def _successes(reports: list[Report]) -> str:
    return f"{sum(report['status'] == 'success' for report in reports)} of {len(reports)}"


def _are_sound(runs: dict[str, list[Report]]) -> bool:
    failed = [run for reports in runs.values() for run in reports if run["status"] != "success"]
    for run in failed:
        print(f"{run['world']}, seed {run['seed']}: {run['reason']}")
    return not failed


def _on_each(
    work: Callable[[tuple[str, int]], Report], names: list[str], seeds: range, jobs: int
) -> dict[str, list[Report]]:
    reports = each(work, list(product(names, seeds)), jobs)
    return {name: [report for report in reports if report["world"] == name] for name in names}


def _world(name: str, folder: Path) -> str | Path:
    if name not in _OTHERS:
        return name
    start = {"at": [0, 0], "facing": 0, "scatter": 1}
    path = folder / "world.yaml"
    path.write_text(json.dumps({"world": name, "top": _OTHERS[name], "start": start}))
    return path


def _mapped(case: tuple[str, int]) -> Report:
    with TemporaryDirectory() as folder:
        world = _world(case[0], Path(folder))
        return trundle.start("map-table", world=world, seed=case[1]).finish()


def _roamed(case: tuple[str, int]) -> Report:
    with TemporaryDirectory() as name:
        folder = Path(name)
        world, settings = _world(case[0], folder), {"fence": folder / "fence.yaml"}
        mapped = trundle.start("map-table", world=world, seed=case[1]).finish(folder)
        if mapped["status"] != "success":
            return mapped
        return trundle.start(
            "roam-table", world=world, seed=case[1] + 10**6, settings=settings
        ).finish()
