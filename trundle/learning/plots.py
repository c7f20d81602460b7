"""Pictures of how a training or a search went."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, PercentFormatter

from trundle.formats.files import replacing
from trundle.learning.checkpoints import Progress
from trundle.learning.layouts import LEVELS


def plot_curve(progress: Progress, path: Path) -> None:
    figure = Figure((8, 5.5), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    steps = [step for step, _ in progress.curve]
    for level in LEVELS:
        above.plot(steps, [marks.success[level] for _, marks in progress.curve], "o-", label=level)
        below.plot(steps, [marks.collisions[level] for _, marks in progress.curve], "o-")
    above.set(title="Exams on courses that training never meets", ylabel="success", ylim=(0, 1.03))
    below.set(xlabel="decisions trained on", ylabel="collisions", xlim=(0, None), ylim=(0, None))
    below.xaxis.set_major_formatter(EngFormatter())
    above.legend(loc="lower right")
    for axes in (above, below):
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format="png", dpi=110)
