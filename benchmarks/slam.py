"""`trundle slam` on real robots' logs."""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cleaning import OUT
from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.core.formats.ros_map import OCCUPIED, load_ros_map
from trundle.core.grid import Grid
from trundle.perception.mapping.walls import find_walls

_LONG_WALL, _BAND = 2.5, 0.3  # a wall's double would lie within the band
_CORNER = 0.3


def slam(data: DataOption = SHARED_DATA) -> None:
    """CARMEN logs against their relations, and the walls that come of ROS 2 bags."""
    bags = [path.parent for path in files_in(data / "logs", "*/metadata.yaml")]
    _run(bags[0])  # so that no measured run has to compile
    scored = [
        _run(path.with_suffix(".clf"), "--relations", str(path))
        for path in files_in(data / "logs", "*.relations")
    ]
    print_table([_row(report) for report in scored])
    walls = [(bag, *wall) for bag in bags for wall in _walls(_run(bag)["out"] / "map.yaml")]
    print()
    print_table(
        [
            {"bag": bag.name, "wall m": f"{length:.1f}", "spread cm": f"{100 * spread:.1f}"}
            for bag, length, spread in walls
        ]
    )
    scores = [report["relations"] for report in scored]
    conclude(
        {
            "every relation is matched": not any(score["unmatched"] for score in scores),
            "0.032 m or less": all(score["translation_m"] <= 0.032 for score in scores),
            "0.37 degrees or less": all(score["rotation_deg"] <= 0.37 for score in scores),
            "20x real time or better": all(report["speed"] >= 20 for report in scored),
            "walls are within a cell of straight": max(spread for *_, spread in walls) <= 0.05,
        }
    )


def _run(log: Path, *options: str) -> dict[str, Any]:
    out, began = OUT / log.stem, time.perf_counter()
    command = [sys.executable, "-m", "trundle", "slam", str(log), "--out", str(out), *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    report: dict[str, Any] = json.loads((out / "slam.json").read_text())
    return report | {"out": out, "speed": report["seconds"] / (time.perf_counter() - began)}


def _row(report: dict[str, Any]) -> dict[str, str]:
    score = report["relations"]
    return {
        "log": report["out"].name,
        "relations": f"{score['matched']:,}",
        "m": f"{score['translation_m']:.4f}",
        "degrees": f"{score['rotation_deg']:.3f}",
        "loops": str(report["loops"]),
        "speed": f"{report['speed']:.0f}x",
    }


def _walls(path: Path) -> list[tuple[float, float]]:
    """Each long wall's length, and the RMS distance from it of all that is occupied nearby."""
    ros_map = load_ros_map(path)
    occupied, grid = ros_map.cells == OCCUPIED, Grid(*ros_map.origin.point, ros_map.resolution)
    cells, walls = grid.centres(np.argwhere(occupied)) @ (1, 1j), []
    for start, end in find_walls(occupied, grid) @ (1, 1j):
        if (length := abs(end - start)) >= _LONG_WALL:
            seen = (cells - start) * length / (end - start)
            is_beside = (np.abs(seen.real - length / 2) < length / 2 - _CORNER) & (
                np.abs(seen.imag) < _BAND
            )
            walls.append((float(length), float(np.sqrt(np.mean(seen.imag[is_beside] ** 2)))))
    return walls
