"""The three methods of avoidance side by side, and training from nothing."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks.common import conclude, print_table

OUT = Path("out/benchmarks/training")
_LEAST_SUCCESS = {"easy": 0.98, "medium": 0.95, "hard": 0.85}
_MOST_COLLISIONS, _MOST_MINUTES = 0.02, 20

Episodes = Annotated[int, typer.Option(min=1, help="For each level.")]
Jobs = Annotated[int, typer.Option(min=1, help="Episodes at a time.")]
Scores = dict[str, dict[str, Any]]  # by level


def avoidance(episodes: Episodes = 1000, seed: int = 0, jobs: Jobs = 2) -> None:
    """The shipped policy, the shipped rules and replanning, with the guard off."""
    scores = {
        method: _evaluate(f"--method={method}", episodes, seed, jobs)
        for method in ("dqn", "fuzzy", "replan")
    }
    print_table([{"method": method} | _cells(levels) for method, levels in scores.items()])
    conclude(_targets("the shipped policy", scores["dqn"]))


def training(seeds: int = 3, episodes: Episodes = 1000, jobs: Jobs = 2) -> None:
    """`trundle train` by its default recipe; each policy is scored as in `avoidance`."""
    rows, targets = [], {}
    for seed in range(seeds):
        shutil.rmtree(folder := OUT / f"seed-{seed}", ignore_errors=True)
        began = time.perf_counter()
        _trundle("train", f"--seed={seed}", f"--out={folder}")
        minutes = (time.perf_counter() - began) / 60
        scores = _evaluate(f"--policy={folder / 'policy.npz'}", episodes, 0, jobs)
        rows.append({"seed": str(seed), "min": f"{minutes:.1f}"} | _cells(scores))
        targets[f"seed {seed} trains in {_MOST_MINUTES} min"] = minutes <= _MOST_MINUTES
        targets |= _targets(f"seed {seed}", scores)
    print_table(rows)
    conclude(targets)


def _trundle(*arguments: str) -> str:
    command = [sys.executable, "-m", "trundle", *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def _evaluate(what: str, episodes: int, seed: int, jobs: int) -> Scores:
    options = (what, f"--episodes={episodes}", f"--seed={seed}", f"--jobs={jobs}", "--json")
    return {
        level: json.loads(_trundle("evaluate", f"--level={level}", *options))
        for level in _LEAST_SUCCESS
    }


def _cells(scores: Scores) -> dict[str, str]:
    return {
        level: f"{score['success']:.1%}, {score['collisions']:.1%}, {score['seconds'] or 0:.1f} s"
        for level, score in scores.items()
    }


def _targets(who: str, scores: Scores) -> dict[str, bool]:
    worst = max(score["collisions"] for score in scores.values())
    return {
        f"{who} succeeds in {least:.0%} of {level}": scores[level]["success"] >= least
        for level, least in _LEAST_SUCCESS.items()
    } | {f"{who} collides in {_MOST_COLLISIONS:.0%} at most": worst <= _MOST_COLLISIONS}
