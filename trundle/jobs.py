"""Slow work that a leaf waits for while the tick goes on."""

from collections.abc import Callable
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


@dataclass(frozen=True)
class DelayedJobs:
    """Does the work at once and shows the result a fixed time later, so that runs repeat."""

    clock: Callable[[], float]
    delay: float

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        return _DelayedJob(work(), self.clock, self.clock() + self.delay)


@dataclass(frozen=True)
class _DelayedJob(Generic[Value]):
    value: Value
    clock: Callable[[], float]
    due: float

    def done(self) -> bool:
        return self.clock() >= self.due - 1e-9

    def result(self) -> Value:
        return self.value
