"""A progress bar that shows on a terminal only, with lines printed above it."""

from contextlib import ExitStack
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn


class Bar(ExitStack):
    """A progress bar of `total` steps, which shows for the length of a `with` block."""

    def __init__(self, total: int, done: int = 0) -> None:
        super().__init__()
        self._console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._progress = Progress(
            BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(),
            console=self._console, transient=True,
        )  # fmt: skip
        self._task = self._progress.add_task("", total=total, completed=done)

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self.enter_context(self._progress)
        return self

    def show(self, done: int) -> None:
        """Set the number of steps that are done."""
        self._progress.update(self._task, completed=done)

    def say(self, line: str, style: str | None = None) -> None:
        """Print a line above the bar, optionally in one of Rich's styles."""
        self._console.print(line, style=style)
