"""Conditions joined by `and` and `or`. They end within the tick, and keep nothing."""

from collections.abc import Iterator

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.composites import Composite

from trundle.core.errors import BehaviourError


class Junction(Composite):
    """Asks its children in turn, until one gives the answer that settles it."""

    def __init__(self, name: str, children: list[Behaviour], settled_by: Status) -> None:
        super().__init__(name, children)
        self._settled_by = settled_by

    def tick(self) -> Iterator[Behaviour]:
        for child in self.children:
            yield from child.tick()
            if child.status == Status.INVALID:
                raise BehaviourError(type(child), "update() must return a status")
            self.current_child, self.status = child, child.status
            if child.status == self._settled_by:
                break
        yield self
