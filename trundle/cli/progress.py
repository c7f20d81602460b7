"""The line that shows how a run is going."""

import math
import time
from contextlib import ExitStack, suppress
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.text import Text

from trundle.kernels import announcing_compilation
from trundle.reports.summary import clock
from trundle.trees.run import Run
from trundle.trees.tally import Tally

_TERMINAL_PERIOD, _LOG_PERIOD = 0.25, 5.0
_COVERAGE_PERIOD = 2.0  # it takes a pass over the whole map


class ProgressLine(ExitStack):
    """Rewrites one line on a terminal; elsewhere it prints a new one now and then."""

    def __enter__(self) -> Self:
        self._console = Console(stderr=True, highlight=False, soft_wrap=True)
        live = Live(console=self._console, auto_refresh=False, transient=True)
        self._live = self.enter_context(live) if self._console.is_terminal else None
        notice = "Compiling the hot loops; only the first run waits for this."
        self.enter_context(announcing_compilation(lambda: self._console.print(notice)))
        self._shown_at, self._tally = -math.inf, Tally(_COVERAGE_PERIOD)
        return self

    def update(self, run: Run) -> None:
        now = time.monotonic()
        cleaned = self._tally.latest(run.robot, now).cleaned
        if now - self._shown_at < (_TERMINAL_PERIOD if self._live else _LOG_PERIOD):
            return
        self._shown_at = now
        line = Text(
            f"{clock(run.beliefs.time)}  cleaned {cleaned:4.0%}  "
            f"battery {run.beliefs.battery.charge:4.0%}  {run.activity}"
        )
        with suppress(OSError):  # the terminal has hung up
            if self._live:
                self._live.update(line, refresh=True)
            else:
                self._console.print(line)
