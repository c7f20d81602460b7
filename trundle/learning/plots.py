"""Pictures of how a training or a search went."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, PercentFormatter
from optuna.trial import FrozenTrial, TrialState

from trundle.core.formats.files import replacing
from trundle.learning.checkpoints import Progress
from trundle.learning.layouts import LEVELS


def plot_curve(progress: Progress, path: Path) -> None:
    """Write a PNG of each level's success and collision rates against the steps trained."""
    figure = Figure((8, 5.5), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    steps = [step for step, _ in progress.curve]
    for level in LEVELS:
        above.plot(
            steps, [scores.success[level] for _, scores in progress.curve], "o-", label=level
        )
        below.plot(steps, [scores.collisions[level] for _, scores in progress.curve], "o-")
    above.set(
        title="Evaluations on courses that training never meets", ylabel="success", ylim=(0, 1.03)
    )
    below.set(xlabel="decisions trained on", ylabel="collisions", xlim=(0, None), ylim=(0, None))
    below.xaxis.set_major_formatter(EngFormatter())
    above.legend(loc="lower right")
    for axes in (above, below):
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
    _save(figure, path)


def plot_trials(trials: Sequence[FrozenTrial], path: Path) -> None:
    """Write a PNG of the trials' scores against their number and each hyperparameter.

    A pruned trial is shown at the score of its last evaluation.
    """
    figure = Figure((12, 3.6), layout="constrained")
    figure.suptitle("Score: mean success less mean collisions")
    names = ["trial", *sorted(trials[0].params)]
    panels = figure.subplots(1, len(names), sharey=True)
    for name, axes in zip(names, panels, strict=True):
        for state, style in ((TrialState.COMPLETE, "o"), (TrialState.PRUNED, "x")):
            shown = [trial for trial in trials if trial.state == state]
            places = [trial.params.get(name, trial.number) for trial in shown]
            if shown:
                axes.plot(places, [trial.value for trial in shown], style, label=state.name.lower())
        axes.set_xlabel(name.replace("_", " "))
        axes.margins(x=0.15)
        axes.grid(alpha=0.3)
    rates = panels[names.index("learning_rate")]
    rates.set_xscale("log")
    rates.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    rates.xaxis.set_major_formatter("{x:g}")
    rates.minorticks_off()
    panels[0].xaxis.set_major_locator(MaxNLocator(integer=True))
    panels[0].legend()
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format="png", dpi=110)
