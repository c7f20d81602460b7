"""`trundle train`: train the DQN that avoids obstacles, or learn a mission's order of rooms."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli.options import STOPPED, StagedRobotOption, flag
from trundle.core.errors import InputError, Place, needing_extra

if TYPE_CHECKING:
    from trundle.core.formats.results import ResultsFolder
    from trundle.learning.checkpoints import Checkpoint
    from trundle.learning.training import Training

# Evaluations in one training, and the limits on the training steps between two of them.
_EVALUATIONS, _LEAST_STEPS_BETWEEN, _MOST_STEPS_BETWEEN = 10, 10_000, 100_000


def train(
    mission: Annotated[
        str | None,
        typer.Argument(metavar="[MISSION]", help="Learn its order of rooms, and not the DQN."),
    ] = None,
    robot: StagedRobotOption = None,
    seed: Annotated[str | None, flag("N", "Fixes all chance. [0]")] = None,
    steps: Annotated[str | None, flag("N", "Decisions to train on. [1000000]")] = None,
    learning_rate: Annotated[str | None, flag("X", "At the start. [0.001]")] = None,
    discount: Annotated[str | None, flag("X", "For each decision. [0.98]")] = None,
    epsilon_decay: Annotated[
        str | None, flag("SHARE", "Of the steps, until exploring is least. [15%]")
    ] = None,
    shape: Annotated[str | None, flag("AxB", "The hidden layers' widths. [192x128]")] = None,
    start: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Go on from this policy.")
    ] = None,
    experience: Annotated[
        list[Path] | None, flag("FILE", "Learn from a run's experience.npz too; repeatable.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the checkpoint in --out.")
    ] = False,
    world: Annotated[str | None, flag("W", "For MISSION: a world. [its own]")] = None,
    given_map: Annotated[
        Path | None, typer.Option("--map", metavar="FILE", help="For MISSION: a real building.")
    ] = None,
    richness: Annotated[
        Path | None, flag("FILE", "For MISSION: how much each room usually holds.")
    ] = None,
    moves: Annotated[str | None, flag("N", "For MISSION: the limit on moves. [none]")] = None,
    episodes: Annotated[str | None, flag("N", "For MISSION: from each room. [10000]")] = None,
    out: Annotated[
        Path | None, flag("DIR", "Where the results go. [out/training, or out/order]")
    ] = None,
) -> None:
    """Train a DQN to get round obstacles, or learn the order in which a mission searches rooms."""
    hyperparameters = {
        "steps": steps,
        "learning_rate": learning_rate,
        "discount": discount,
        "epsilon_decay": epsilon_decay,
        "shape": shape,
    }
    search = {"moves": moves, "episodes": episodes}
    if mission is None:
        building = {"world": world, "map": given_map, "richness": richness}
        _refuse(search | building, "goes with a mission, as in 'trundle train MISSION'")
        flags = hyperparameters | {"seed": seed}
        _train_dqn(robot, flags, start, experience, resume, out or Path("out/training"))
    else:
        earlier = {"from": start, "experience": experience or None, "resume": resume or None}
        _refuse(
            hyperparameters | earlier,
            "is for the DQN, which 'trundle train' trains with no mission",
        )
        flags = search | {"seed": seed}
        from trundle.learning.trainers import TRAINERS, TrainingRequest

        if "room_order" not in TRAINERS:
            raise InputError.at(Place(mission), "no app that learns an order of rooms is installed")
        out = out or Path("out/order")
        request = TrainingRequest(mission, robot, world, given_map, richness, flags, out)
        try:
            typer.echo(TRAINERS["room_order"](request))
        except KeyboardInterrupt:
            typer.echo("Stopped. Nothing was written.", err=True)
            raise typer.Exit(STOPPED) from None


def _refuse(flags: Mapping[str, object], cause: str) -> None:
    if given := next((name for name, value in flags.items() if value is not None), None):
        raise InputError.at(Place(f"--{given.replace('_', '-')}"), cause)


def _train_dqn(
    robot: str | None,
    flags: dict[str, str | None],
    start: Path | None,
    experience: list[Path] | None,
    resume: bool,
    out: Path,
) -> None:
    from trundle.control.avoidance.experience import load_experience
    from trundle.core.formats.results import ResultsFolder
    from trundle.core.formats.views import inputs_so_far, real
    from trundle.learning.hindsight import transitions_of
    from trundle.learning.promotion import TRAINING

    with needing_extra("train", Place("trundle train")):
        import trundle.learning.plots  # noqa: F401
        from trundle.learning.training import Training

    stretches = [stretch for file in experience or () for stretch in load_experience(file)]
    inputs = inputs_so_far() | {real(start)} if start else inputs_so_far()
    if resume:
        checkpoint = _resume(out, flags | {"robot": robot, "from": start})
    else:
        checkpoint = _first_checkpoint(robot or "vacuum", flags, start)
    transitions = transitions_of(stretches, checkpoint.progress.hyperparameters.discount)
    if experience:
        decisions = len(transitions.actions) if transitions else 0
        typer.echo(f"Experience: {len(stretches)} hand-offs, {decisions} decisions")
    try:
        with ResultsFolder(out, TRAINING, inputs=inputs) as results:
            if not resume:
                _begin(checkpoint, results, has_rival=bool(start))
            _conclude(_train(Training(checkpoint, transitions), results), results)
    except KeyboardInterrupt:
        typer.echo("Stopped. --resume goes on from the last evaluation.", err=True)
        raise typer.Exit(STOPPED) from None


def _first_checkpoint(robot: str, flags: dict[str, str | None], start: Path | None) -> "Checkpoint":
    from trundle.control.avoidance.policy import load_policy
    from trundle.core.formats.flags import from_flags
    from trundle.hardware.profile import load_profile
    from trundle.learning.courses import lidar_of
    from trundle.learning.hyperparameters import Hyperparameters
    from trundle.learning.training import first_checkpoint

    lidar_of(profile := load_profile(robot))
    if start and flags["shape"]:
        raise InputError.at(Place("--shape"), "a policy that is trained further keeps its shape")
    hyperparameters = from_flags(Hyperparameters, **flags)
    return first_checkpoint(profile, hyperparameters, load_policy(start) if start else None)


def _begin(checkpoint: "Checkpoint", results: "ResultsFolder", has_rival: bool) -> None:
    from trundle.control.avoidance.policy import load_policy, save_policy
    from trundle.learning.checkpoints import load_checkpoint, save_checkpoint
    from trundle.learning.promotion import CHECKPOINT, POLICY

    out = results.path
    if (out / CHECKPOINT).exists() and load_checkpoint(out / CHECKPOINT).progress.is_midway:
        cause = "holds an unfinished training; add --resume, or choose another --out"
        raise InputError.at(Place(str(out)), cause)
    with results.writing() as drafts:
        if (out / POLICY).exists():
            load_policy(out / POLICY)  # if it is damaged, better to hear of it now
        elif has_rival:
            save_policy(checkpoint.best, drafts / POLICY)  # the one to beat
        save_checkpoint(checkpoint, drafts / CHECKPOINT)


def _resume(out: Path, flags: Mapping[str, object]) -> "Checkpoint":
    from trundle.learning.checkpoints import load_checkpoint
    from trundle.learning.promotion import CHECKPOINT

    cause = (
        "cannot be changed with --resume; --from trains a policy further with new hyperparameters"
    )
    _refuse(flags, cause)
    return load_checkpoint(out / CHECKPOINT)


def _train(training: "Training", results: "ResultsFolder") -> "Checkpoint":
    from trundle.core.bar import Bar
    from trundle.core.wording import clock
    from trundle.learning.checkpoints import save_checkpoint
    from trundle.learning.plots import plot_curve
    from trundle.learning.promotion import CHECKPOINT, CURVE

    total = training.checkpoint.progress.hyperparameters.steps
    between = min(max(total // _EVALUATIONS, _LEAST_STEPS_BETWEEN), _MOST_STEPS_BETWEEN)
    with Bar(total, training.steps) as bar:
        while training.steps < total:
            until = min((training.steps // between + 1) * between, total)
            progress = training.advance(until, lambda: bar.show(training.steps)).progress
            with results.writing() as drafts:
                save_checkpoint(training.checkpoint, drafts / CHECKPOINT)
                plot_curve(progress, drafts / CURVE)
            bar.say(f"{clock(progress.seconds)} {until:>10,} steps: {progress.curve[-1][1]}")
    return training.checkpoint


def _conclude(checkpoint: "Checkpoint", results: "ResultsFolder") -> None:
    from trundle.learning.promotion import POLICY, REJECTED, promote

    promotion, out = promote(checkpoint, results), results.path
    typer.echo(f"Final evaluation, new policy: {promotion.new}")
    if promotion.old:
        typer.echo(f"Final evaluation, old policy: {promotion.old}")
    if promotion.is_accepted:
        typer.echo(f"Wrote {out / POLICY}; the learning curve is in curve.png beside it.")
    else:
        typer.echo(f"The new one is worse, so {out / POLICY} stays; it went to {REJECTED}.")
