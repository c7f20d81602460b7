"""A built tree, and what is known of each of its nodes."""

from dataclasses import dataclass

from py_trees.behaviour import Behaviour

from trundle.behaviours.registry import LeafKind
from trundle.errors import Place


@dataclass(frozen=True)
class Origin:
    """Where a node was written, its settings as they were written, and the subtrees it heads."""

    place: Place
    settings: str = ""
    subtrees: tuple[str, ...] = ()
    kind: LeafKind | None = None


@dataclass(frozen=True)
class Tree:
    """A node that is missing from `origins` stands where a mistake was made."""

    root: Behaviour
    origins: dict[Behaviour, Origin]

    @property
    def is_whole(self) -> bool:
        return all(node in self.origins for node in self.root.iterate())

    def names_of(self, node: Behaviour) -> tuple[str, ...]:
        """What a scenario may call this node: by its subtrees, or as the action that it is."""
        origin = self.origins[node]
        is_action = not node.children and not (origin.kind and origin.kind.is_condition)
        return (*origin.subtrees, node.name) if is_action else origin.subtrees

    def discard(self) -> None:
        """For a tree that will not run: py_trees keeps its blackboard clients until told."""
        for node in self.origins:
            while node.blackboards:
                node.blackboards.pop().unregister(clear=True)
