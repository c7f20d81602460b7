"""Terminal displays of a run's progress: their base class, and the one-line display."""

import math
import time
from abc import abstractmethod
from contextlib import ExitStack, suppress
from typing import Self

from rich.console import Console, RenderableType
from rich.live import Live
from rich.text import Text

from trundle.core.kernels import announcing_compilation
from trundle.core.wording import clock
from trundle.trees.run import Run

_TERMINAL_PERIOD, _LOG_PERIOD = 0.25, 5.0  # seconds between updates: on a terminal, in a log


class Display(ExitStack):
    """A live view of a run on stderr, for use in a `with` block.

    On a terminal it is redrawn in place; elsewhere it is printed again now and then.
    """

    def __enter__(self) -> Self:
        self._console = Console(stderr=True, highlight=False, soft_wrap=True)
        live = Live(console=self._console, auto_refresh=False, transient=True)
        self._live = live if self._console.is_terminal else None
        if self._live:
            self._live.start()
            self.callback(self._clear, self._live)
        notice = "Compiling the hot loops; only the first run waits for this."
        self.enter_context(announcing_compilation(lambda: self._console.print(notice)))
        self._shown_at = -math.inf
        return self

    @abstractmethod
    def draw(self, run: Run, line: Text) -> RenderableType:
        """What to show for the run, given its progress line."""

    def update(self, run: Run) -> None:
        """Show the run's current state, unless the last update was too recent."""
        now = time.monotonic()
        area, cleaned, left = run.progress.latest()
        if now - self._shown_at < (_TERMINAL_PERIOD if self._live else _LOG_PERIOD):
            return
        self._shown_at = now
        to_go = "" if left is None else f"{math.ceil(left / 60)} min to go  "
        floor = f"cleaned {cleaned:4.0%} of " * bool(cleaned) + f"{area:.1f} m²  " * bool(area)
        line = Text(
            f"{clock(run.robot.time)}  {floor}{to_go}"
            f"battery {run.robot.battery_state.charge:4.0%}  {run.activity}"
        )
        with suppress(OSError):  # the terminal has hung up
            if self._live:
                self._live.update(self.draw(run, line), refresh=True)
            else:
                self._console.print(self.draw(run, line))

    def _clear(self, live: Live) -> None:
        with suppress(OSError):
            live.stop()


class ProgressLine(Display):
    """A one-line display of the time, the floor cleaned, the battery and the activity."""

    def draw(self, run: Run, line: Text) -> RenderableType:
        return line
