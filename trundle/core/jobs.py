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

    def done(self) -> bool: ...

    def result(self) -> Result: ...


class Jobs(Protocol):
    """Runs slow work. A thread pool fits, so work must use only what it was handed."""

    def submit(self, work: Callable[[], Value], /) -> Job[Value]: ...


class Promise(Generic[Value]):
    """A job made of its two answers."""

    def __init__(self, result: Callable[[], Value], done: Callable[[], bool]) -> None:
        self.result, self.done = result, done


@dataclass(frozen=True)
class DelayedJobs:
    """Does the work at once and shows the result a fixed time later, so that runs repeat."""

    clock: Callable[[], float]
    delay: float

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        value, due = work(), self.clock() + self.delay
        return Promise(lambda: value, lambda: self.clock() >= due - 1e-9)


class SpareTimeJobs:
    """A worker thread. Work waits for `start`, so as not to vie with the tick that set it."""

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._waiting: list[Callable[[], None]] = []

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        started: list[Job[Value]] = []
        self._waiting.append(lambda: started.append(self._worker.submit(work)))
        return Promise(lambda: started[0].result(), lambda: bool(started) and started[0].done())

    def start(self) -> None:
        while self._waiting:
            self._waiting.pop(0)()


class JobLedger:
    """Lets jobs end only between ticks, and tells which did, so that a run can be replayed.

    With a `script`, the jobs of those numbers are the ones that end next.
    """

    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._numbers = jobs, itertools.count()
        self._open: dict[int, Job[object]] = {}
        self.script: list[int] | None = None

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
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
