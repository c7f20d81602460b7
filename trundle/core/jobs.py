"""Slow work that a leaf waits for while the tick goes on."""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

Result = TypeVar("Result", covariant=True)
Value = TypeVar("Value")


class Job(Protocol[Result]):
    """The part of `concurrent.futures.Future` that a leaf needs."""

    def done(self) -> bool:
        """Whether the work has ended. It never waits."""

    def result(self) -> Result:
        """What the work returned, or else its exception is raised. Call it once `done`."""


class Jobs(Protocol):
    """A runner of slow work. It may be a thread pool, so work must use only what it was handed."""

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        """Take on some work, and return the job by which to poll it."""


class Promise(Generic[Value]):
    """A `Job` made of two functions: one for its result, and one for whether it is done."""

    def __init__(self, result: Callable[[], Value], done: Callable[[], bool]) -> None:
        self.result, self.done = result, done


@dataclass(frozen=True)
class DelayedJobs:
    """Jobs that run at once but seem to take `delay` seconds, so that runs are repeatable."""

    clock: Callable[[], float]
    delay: float

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        """Do the work now, and return a job that is done once the delay has passed."""
        value, due = work(), self.clock() + self.delay
        return Promise(lambda: value, lambda: self.clock() >= due - 1e-9)


class SpareTimeJobs:
    """Jobs on one worker thread, held back until `start` so as not to compete with the tick."""

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._waiting: list[Callable[[], None]] = []

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        """Queue the work until the next `start`."""
        started: list[Job[Value]] = []
        self._waiting.append(lambda: started.append(self._worker.submit(work)))
        return Promise(lambda: started[0].result(), lambda: bool(started) and started[0].done())

    def start(self) -> None:
        """Hand all queued work to the thread, in the order of submission."""
        while self._waiting:
            self._waiting.pop(0)()


class JobLedger:
    """A wrapper that lets jobs end only between ticks and says which did, for replaying a run.

    With a `script`, the jobs of those numbers are the ones that end next.
    """

    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._numbers = jobs, itertools.count()
        self._open: dict[int, Job[object]] = {}
        self.script: list[int] | None = None

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        """Pass the work on, and return a job that is not done until `settle` has seen it end."""
        number = next(self._numbers)
        self._open[number] = job = self._jobs.submit(work)
        return Promise(job.result, lambda: number not in self._open)

    def settle(self) -> list[int]:
        """The jobs that have ended since the last call, numbered in the order of submission."""
        ended = [number for number, job in self._open.items() if job.done()]
        if self.script is not None:
            ended = [number for number in ended if number in self.script]
        for number in ended:
            del self._open[number]
        return ended
