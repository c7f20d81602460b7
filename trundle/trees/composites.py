"""The nodes with several children."""

from abc import abstractmethod
from collections.abc import Generator, Iterator

from py_trees import composites
from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy, Status
from py_trees.composites import Composite

from trundle.behaviours.base import FAILURE, INVALID, RUNNING, SUCCESS
from trundle.core.errors import BehaviourError
from trundle.trees.resuming import Resumable

Ticking = Generator[Behaviour, None, Status]


class _Composite(Resumable, composites.Composite):
    """A composite that keeps its progress when pre-empted. A subclass writes `tick_children`."""

    @abstractmethod
    def tick_children(self) -> Ticking:
        """Tick the children that are due, yielding each node visited, and return the status."""

    def tick(self) -> Iterator[Behaviour]:
        if self.status != RUNNING:
            self.initialise()
        status = yield from self.tick_children()
        if status != RUNNING:
            self.stop(status)
        self.status = status
        yield self

    def begin(self) -> None:
        self.stop_from(0)

    def enter(self, index: int) -> Behaviour:
        """Make the child at `index` the current one, and return it."""
        self.current_child = self.children[index]
        return self.current_child

    def stop_from(self, index: int) -> None:
        """Stop the child at `index` and all after it."""
        for child in self.children[index:]:
            if child.status != INVALID:
                child.stop(INVALID)


class Sequence(_Composite, composites.Sequence):
    """Runs each child in turn, until one fails. It remembers its place."""

    def __init__(self, children: list[Behaviour]) -> None:
        super().__init__("sequence", memory=True, children=children)

    def begin(self) -> None:
        super().begin()
        self.place = 0

    def tick_children(self) -> Ticking:
        while self.place < len(self.children):
            yield from (child := self.enter(self.place)).tick()
            if (status := self.end_as(child)) != SUCCESS:
                return status
            self.place += 1
        return SUCCESS


class When(_Composite):
    """Asks its condition once, then runs the chosen branch to its end.

    With a false condition and no `else` it has `skipped`, which is no failure.
    """

    def __init__(self, question: Behaviour, then: Behaviour, otherwise: Behaviour | None) -> None:
        super().__init__("when", [question, then, *([otherwise] if otherwise else [])])
        self.is_interruption = False
        self.skipped = False

    def begin(self) -> None:
        self.branch = 1 if self.end_as(self.children[0]) == SUCCESS else 2

    def tick(self) -> Iterator[Behaviour]:
        if self.status is not RUNNING and not self.suspended:
            self.current_child = question = self.children[0]
            yield from question.tick()
            self.skipped = len(self.children) == 2 and (
                question.status is FAILURE or self.end_as(question) != SUCCESS
            )
            if self.skipped:  # as most are on every tick, so nothing is set up or stopped for it
                self.feedback_message = "skipped"
                self.status = FAILURE if self.is_interruption else SUCCESS
                yield self
                return
        yield from super().tick()

    def tick_children(self) -> Ticking:
        yield from (child := self.enter(self.branch)).tick()
        return self.end_as(child)


class Priority(_Composite, composites.Selector):
    """A reactive selector: on every tick, the first child that does not fail has the robot.

    A `when` above the last child is an interruption. Once it has succeeded the children below go
    on; if it fails, the whole priority does.
    """

    def __init__(self, children: list[Behaviour]) -> None:
        super().__init__("priority", memory=False, children=children)
        self._interruptions: dict[int, When] = {}
        for index, child in enumerate(children[:-1]):
            if isinstance(child, When) and len(child.children) == 2:
                self._interruptions[index], child.is_interruption = child, True

    def tick_children(self) -> Ticking:
        for index, child in enumerate(self.children):
            self.current_child = child
            yield from child.tick()
            interruption = self._interruptions.get(index)
            if interruption and interruption.skipped:
                continue
            status = self.end_as(child)
            if status != (SUCCESS if interruption else FAILURE):
                self.stop_from(index + 1)
                if status != FAILURE:
                    self.feedback_message = ""
                return status
        return FAILURE


class Parallel(_Composite, composites.Parallel):
    """Ticks all children in each tick, until one fails, or until all or any have succeeded."""

    def __init__(self, children: list[Behaviour], needs_all: bool) -> None:
        policy = ParallelPolicy.SuccessOnAll() if needs_all else ParallelPolicy.SuccessOnOne()
        super().__init__("parallel", policy, children)
        self.needs_all = needs_all
        self._needed = len(children) if needs_all else 1

    def begin(self) -> None:
        super().begin()
        self.succeeded: set[int] = set()

    def tick_children(self) -> Ticking:
        for index in range(len(self.children)):
            if index not in self.succeeded:
                yield from (child := self.enter(index)).tick()
                status = self.end_as(child)
                if status == FAILURE:
                    return status
                if status == SUCCESS:
                    self.succeeded.add(index)
        return SUCCESS if len(self.succeeded) >= self._needed else RUNNING


class Try(_Composite):
    """Runs the first child, and then the second however the first ended. Fails if either did."""

    def __init__(self, attempt: Behaviour, afterwards: Behaviour) -> None:
        super().__init__("try", [attempt, afterwards])

    def begin(self) -> None:
        super().begin()
        self.place = 0
        self.failures: list[str] = []

    def tick_children(self) -> Ticking:
        while self.place < len(self.children):
            yield from (child := self.enter(self.place)).tick()
            status = self.end_as(child)
            if status == RUNNING:
                return status
            if status == FAILURE:
                self.failures.append(self.feedback_message)
            self.place += 1
        self.feedback_message = "; then ".join(dict.fromkeys(self.failures))
        return FAILURE if self.failures else SUCCESS


class Retry(_Composite):
    """Runs the first child until it succeeds, up to `tries` times.

    A second child runs between tries, and may fail.
    """

    def __init__(self, attempt: Behaviour, between: Behaviour | None, tries: int) -> None:
        super().__init__("retry", [attempt, *([between] if between else [])])
        self.tries = tries

    def begin(self) -> None:
        super().begin()
        self.place = self.failures = 0

    def tick_children(self) -> Ticking:
        yield from (child := self.enter(self.place)).tick()
        status = self.end_as(child)
        if status == RUNNING or (status == SUCCESS and self.place == 0):
            return status
        if self.place == 0:
            self.failures += 1
            self.feedback_message += f" (try {self.failures} of {self.tries})"
        self.place = (self.place + 1) % len(self.children)
        return RUNNING if self.failures < self.tries else FAILURE


class Junction(Composite):
    """An `and` or an `or`: it asks its children in turn, until one's answer settles it."""

    def __init__(self, name: str, children: list[Behaviour], settled_by: Status) -> None:
        super().__init__(name, children)
        self._settled_by = settled_by

    def tick(self) -> Iterator[Behaviour]:
        for child in self.children:
            yield from child.tick()
            if (status := child.status) is INVALID:
                raise BehaviourError(type(child), "update() must return a status")
            if status is self._settled_by:
                break
        self.current_child, self.status = child, status
        yield self
