"""The nodes with one child, and `wait`. Time is the run's, and counts only while they run."""

from collections.abc import Iterator

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.decorators import Decorator

from trundle.behaviours.base import FAILURE, RUNNING, SUCCESS
from trundle.behaviours.room_order import rooms_in_order
from trundle.trees.resuming import Resumable

_ROUNDING = 1e-6  # seconds of slack for rounding in a sum of ticks


class _Decorator(Resumable, Decorator):
    """A decorator that keeps its progress when pre-empted. It ticks as py_trees' own does, but
    without the logging and checks, which take longer than the tick itself."""

    def tick(self) -> Iterator[Behaviour]:
        if self.status != RUNNING:
            self.initialise()
        yield from self.decorated.tick()
        if (status := self.update()) != RUNNING:
            self.stop(status)
        self.status = status
        yield self


class Repeat(_Decorator):
    """Runs its child until it has succeeded `times` times, or for ever with None, or fails."""

    def __init__(self, child: Behaviour, times: int | None) -> None:
        super().__init__("repeat", child)
        self.times = times

    def begin(self) -> None:
        self.rounds = 0

    def update(self) -> Status:
        if self.decorated.status != SUCCESS:
            return self.end_as(self.decorated)
        self.rounds += 1
        self.feedback_message = f"{self.rounds} done"
        return SUCCESS if self.rounds == self.times else RUNNING


class Timeout(_Decorator):
    """Fails if its child is still running after `seconds`. Time spent pre-empted does not count."""

    def __init__(self, child: Behaviour, seconds: float) -> None:
        super().__init__("timeout", child)
        self.seconds = seconds

    def begin(self) -> None:
        self.elapsed = -self.robot.dt

    def tick(self) -> Iterator[Behaviour]:
        request = self.robot.request
        yield from super().tick()
        if self.status == FAILURE:
            self.robot.request = (
                request  # what has been cut off does not get one more tick's motion
            )

    def update(self) -> Status:
        self.elapsed += self.robot.dt
        if self.decorated.status == RUNNING and self.elapsed >= self.seconds - _ROUNDING:
            busy = self.decorated.tip() or self.decorated
            self.feedback_message = f"{busy.name}: timed out after {self.seconds:g} s"
            return FAILURE
        return self.end_as(self.decorated)


class Invert(_Decorator):
    """Swaps its child's success and failure. It is both `invert` and `not`."""

    def __init__(self, child: Behaviour, name: str = "invert") -> None:
        super().__init__(name, child)

    def update(self) -> Status:
        if self.decorated.status == SUCCESS:
            self.feedback_message = f"{self.name}: {self.decorated.name} succeeded"
            return FAILURE
        return SUCCESS if self.decorated.status == FAILURE else RUNNING


class Optional(_Decorator):
    """Succeeds once its child has ended, even in failure."""

    def __init__(self, child: Behaviour) -> None:
        super().__init__("optional", child)

    def update(self) -> Status:
        running = self.end_as(self.decorated) == RUNNING
        return RUNNING if running else SUCCESS


class ForEachRoom(_Decorator):
    """Runs its child once for each room, with that room under the blackboard's `room`."""

    reads = ("rooms", "layout", "cleaning_job")

    def __init__(self, child: Behaviour) -> None:
        super().__init__("for_each", child)

    def begin(self) -> None:
        self.ordering, self.done = rooms_in_order(self.robot), 0

    def tick(self) -> Iterator[Behaviour]:
        if self.status != RUNNING:
            self.initialise()
            self.status = RUNNING
        if self.ordering is None:
            self.feedback_message = "for_each: no rooms are known; put find_rooms before it"
            self.stop(FAILURE)
        elif self.ordering.done():
            self.robot.room = self.ordering.result()[self.done]
            yield from super().tick()
            return
        yield self

    def update(self) -> Status:
        assert self.ordering
        rooms = self.ordering.result()
        self.feedback_message = f"{rooms[self.done]}, {self.done + 1} of {len(rooms)}"
        if self.decorated.status != SUCCESS:
            return self.end_as(self.decorated)
        self.done += 1
        return SUCCESS if self.done == len(rooms) else RUNNING

    def terminate(self, new_status: Status) -> None:
        if self.status == RUNNING:
            self.robot.room = None


class Wait(Resumable):
    """A leaf that requests no motion, and succeeds after running for `seconds`."""

    def __init__(self, seconds: float) -> None:
        super().__init__("wait")
        self.seconds = seconds

    def begin(self) -> None:
        self.elapsed = -self.robot.dt

    def update(self) -> Status:
        self.elapsed += self.robot.dt
        self.feedback_message = f"{max(self.seconds - self.elapsed, 0):.0f} s to go"
        return SUCCESS if self.elapsed >= self.seconds - _ROUNDING else RUNNING
