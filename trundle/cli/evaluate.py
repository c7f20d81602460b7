"""`trundle evaluate`: score a method of obstacle avoidance on held-out courses."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli.options import JobsOption, RobotOption, SeedOption
from trundle.core.errors import InputError, Place, unknown

if TYPE_CHECKING:
    from trundle.control.avoidance.policy import Policy
    from trundle.control.avoidance.rules import RuleFile

_METHODS = ("dqn", "fuzzy", "replan")
_BATCH = 20  # episodes for a worker at a time


def evaluate(
    method: Annotated[str, typer.Option(metavar="M", help="dqn, fuzzy or replan.")] = "dqn",
    level: Annotated[str, typer.Option(metavar="L", help="easy, medium or hard.")] = "easy",
    episodes: Annotated[int, typer.Option(metavar="N", min=1, max=1_000_000)] = 100,
    seed: SeedOption = 0,
    robot: RobotOption = "vacuum",
    policy: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For dqn, in the shipped one's place.")
    ] = None,
    rules: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For fuzzy, in the shipped ones' place.")
    ] = None,
    guard: Annotated[bool, typer.Option("--guard", help="Let the guard veto.")] = False,
    jobs: JobsOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Score a method of avoidance on obstacle courses that training never meets."""
    from trundle.core.bar import Bar
    from trundle.core.workers import hire
    from trundle.hardware.profile import load_profile
    from trundle.learning.courses import check_level, lidar_of
    from trundle.learning.evaluation import Episode, Evaluation, figures_of

    lidar_of(profile := load_profile(robot))
    evaluation = Evaluation(_load(method, policy, rules), profile, check_level(level), seed, guard)
    batches = [range(n, min(n + _BATCH, episodes)) for n in range(0, episodes, _BATCH)]
    played: list[Episode] = []
    with hire(jobs if len(batches) > 1 else 1) as workers, Bar(episodes) as bar:
        for batch in workers.map(evaluation.play, batches):
            played += batch
            bar.show(len(played))
    figures = figures_of(played)
    if as_json:
        asked = {"method": method, "level": level, "episodes": episodes, "seed": seed}
        typer.echo(json.dumps(asked | {"guard": guard} | figures))
        return
    pace = f", {figures['seconds']:.1f} s to arrive" if figures["seconds"] else ""
    typer.echo(
        f"{method} on {episodes} {level} episodes, guard {'on' if guard else 'off'}: "
        f"success {figures['success']:.1%}, collisions {figures['collisions']:.1%}{pace}"
    )


def _load(method: str, policy: Path | None, rules: Path | None) -> "Policy | RuleFile | None":
    from trundle.control.avoidance.policy import SHIPPED_POLICY, load_policy
    from trundle.control.avoidance.rules import SHIPPED_RULES, load_rules

    if method not in _METHODS:
        raise InputError.at(Place("--method"), unknown("method", method, _METHODS))
    for flag, file, owner in (("--policy", policy, "dqn"), ("--rules", rules, "fuzzy")):
        if file and method != owner:
            raise InputError.at(Place(flag), f"goes with --method {owner}")
    if method == "dqn":
        return load_policy(policy or SHIPPED_POLICY)
    return load_rules(rules or SHIPPED_RULES) if method == "fuzzy" else None
