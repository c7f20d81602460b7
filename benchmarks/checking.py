"""How soon `trundle check` answers, for everyday files and for those that pass a limit."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np

from benchmarks.common import REPOSITORY, conclude, print_table

_EVERYDAY = ["clean-home", "vacuum", "flat", str(REPOSITORY / "examples" / "03_scenario.yaml")]
_TRIES = 3
_MISSION = "mission: m\ntree:\n  sequence:\n"


def checking() -> None:
    """Whole commands, from start to exit; the median of three."""
    with tempfile.TemporaryDirectory() as name:
        everyday = _time(_EVERYDAY, expected_status=0)
        oversized = {path.stem: _time([str(path)], 2) for path in _write_oversized(Path(name))}
    rows = {"a mission, a robot, a world and a scenario": everyday} | oversized
    print_table([{"checking": name, "s": f"{seconds:.2f}"} for name, seconds in rows.items()])
    conclude(
        {
            "everyday files in under 1 s": everyday < 1,
            "what passes a limit is refused in under 2 s": max(oversized.values()) < 2,
        }
    )


def _time(files: list[str], expected_status: int) -> float:
    times = []
    for _ in range(_TRIES):
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "trundle", "check", *files], capture_output=True
        )
        times.append(time.perf_counter() - began)
        if done.returncode != expected_status or (expected_status and b"limit" not in done.stderr):
            raise RuntimeError(f"{files}: {done.stderr.decode()[-500:]}")
    return float(np.median(times))


def _write_oversized(folder: Path) -> list[Path]:
    aliases = "".join(f"    - &a{n} {{sequence: [*a{n - 1}, *a{n - 1}]}}\n" for n in range(1, 50))
    ros_map = "resolution: 0.02\norigin: [0, 0, 0]\nimage: "
    texts = {
        "file size": _MISSION + "    - dock\n" * 2_000_000,
        "nesting": "mission: m\ntree: " + "{invert: " * 20_000,
        "aliases": _MISSION + "    - &a0 dock\n" + aliases,
        "nodes": _MISSION + "    - dock\n" * 20_000,
        "subtrees": "mission: m\ntree: {use: s29}",
        "walls": "world: w\ndock: {at: [0, 0], facing: 0}\nwalls:\n"
        + "- [[0, 0], [1, 1]]\n" * 10_000,
        "map pixels": ros_map + "wide.png",
        "map corners": ros_map + "rough.png",
    }
    for n in range(30):
        tree = f"{{sequence: [use: s{n - 1}, use: s{n - 1}]}}" if n else "dock"
        (folder / f"s{n}.yaml").write_text(f"mission: s\ntree: {tree}")
    cv2.imwrite(str(folder / "wide.png"), np.zeros((12_000, 12_000), np.uint8))
    cv2.imwrite(
        str(folder / "rough.png"), np.random.default_rng(0).integers(0, 256, (3000, 3000), np.uint8)
    )
    for name, text in texts.items():
        (folder / f"{name}.yaml").write_text(text)
    return [folder / f"{name}.yaml" for name in texts]
