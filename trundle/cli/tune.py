"""`trundle tune`: search for the DQN's hyperparameters with Optuna."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trundle.cli.options import (
    STOPPED,
    JobsOption,
    OutOption,
    RobotOption,
    SchedulerOption,
    flag,
)
from trundle.core.errors import Place, needing_extra

if TYPE_CHECKING:
    from optuna.trial import FrozenTrial

_TPE_TRIALS = 20  # the default number of trials for the TPE sampler

Values = list[str] | None


def tune(
    sampler: Annotated[str | None, flag("S", "tpe or grid. [tpe]")] = None,
    trials: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="In all, with earlier ones. [20, or the whole grid]"),
    ] = None,
    steps: Annotated[str | None, flag("N", "Decisions in a trial. [300000]")] = None,
    learning_rate: Annotated[Values, flag("X", "Repeatable. [0.0003, 0.001, 0.003]")] = None,
    discount: Annotated[Values, flag("X", "Repeatable. [0.95, 0.99]")] = None,
    epsilon_decay: Annotated[Values, flag("SHARE", "Repeatable. [10%, 50%]")] = None,
    shape: Annotated[Values, flag("AxB", "Repeatable. [64x64, 192x128]")] = None,
    seed: Annotated[str | None, flag("N", "Of the sampler and of every trial. [0]")] = None,
    robot: RobotOption = "vacuum",
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    out: OutOption = Path("out/tuning"),
) -> None:
    """Search for better hyperparameters for `trundle train`. Run it again to go on with a study."""
    from trundle.core.bar import Bar
    from trundle.core.formats.flags import from_flags
    from trundle.core.formats.results import ResultsFolder
    from trundle.core.workers import hire
    from trundle.hardware.profile import load_profile
    from trundle.learning.courses import lidar_of

    with needing_extra("train", Place("trundle tune")):
        from trundle.learning.plots import plot_trials
        from trundle.learning.search import Search
        from trundle.learning.studies import TUNING, open_study
        from trundle.learning.tuning import finished_trials, run_trials

    lidar_of(profile := load_profile(robot))
    search = from_flags(
        Search, sampler=sampler, seed=seed, steps=steps, learning_rate=learning_rate,
        discount=discount, epsilon_decay=epsilon_decay, shape=shape,
    )  # fmt: skip
    points = len(search.grid())
    total = min(trials or points, points) if search.sampler == "grid" else trials or _TPE_TRIALS
    try:
        with (
            ResultsFolder(out, TUNING) as results,
            open_study(out / "study.db", search, profile) as study,
            hire(jobs, scheduler) as workers,
            Bar(total, len(finished_trials(study))) as bar,
        ):
            for trial in run_trials(study, search, profile, total, workers):
                with results.writing() as drafts:
                    plot_trials(finished := finished_trials(study), drafts / "tuning.png")
                ending = f"{trial.state.name.lower()}, score {trial.value:.3f}"
                bar.say(f"{len(finished)}/{total} trial {trial.number} {ending}: {_flags(trial)}")
                bar.show(len(finished))
            best = study.best_trial
    except KeyboardInterrupt:
        typer.echo("Stopped. The same command goes on with the study.", err=True)
        raise typer.Exit(STOPPED) from None
    typer.echo(f"Trial {best.number} is best, with {best.value:.3f}; see {out / 'tuning.png'}.")
    typer.echo(f"trundle train --robot {shlex.quote(robot)} {_flags(best)}")


def _flags(trial: "FrozenTrial") -> str:
    return " ".join(
        f"--{name.replace('_', '-')} {value if isinstance(value, str) else f'{value:.4g}'}"
        for name, value in sorted(trial.params.items())
    )
