"""A built tree, and what is known of each of its nodes."""

import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from py_trees.behaviour import Behaviour

from trundle.behaviours.base import Leaf
from trundle.behaviours.registry import LeafKind
from trundle.behaviours.robot import Robot
from trundle.core.errors import Mistake, Place

# the key that each child stands under, by its parent's keyword
_ROLES = {"when": ("", "do", "else"), "retry": ("", "between"), "try": ("", "finally")}


@dataclass(frozen=True)
class Origin:
    """Where a node was written, its settings as they were written, and the subtrees it heads.

    A node that `is_part` of a behaviour was not written itself, but came with that behaviour.
    """

    place: Place
    settings: str = ""
    subtrees: tuple[str, ...] = ()
    kind: LeafKind | None = None
    is_part: bool = False
    used_at: Place | None = None  # of the outermost `use`, if it heads a subtree

    @property
    def written_at(self) -> Place:
        """Where it was asked for: the `use` that brought it in, or else its own line."""
        return self.used_at or self.place


@dataclass(frozen=True)
class Tree:
    """A mission's py_trees tree, with the origin of each node.

    A node that is missing from `origins` stands where a mistake was made.
    """

    root: Behaviour
    origins: dict[Behaviour, Origin]
    sources: dict[str, str]  # the text of each file that it is built from, by path

    @cached_property
    def nodes(self) -> list[Behaviour]:
        """All nodes from the top down, in the order in which they are written."""
        return list(_top_down(self.root))

    @property
    def is_whole(self) -> bool:
        """Whether every node could be built, so that none stands in for a mistake."""
        return all(node in self.origins for node in self.root.iterate())

    def path_of(self, node: Behaviour) -> str:
        """A node's path from the root: unique, and the same each time that the tree is built."""
        parent = node.parent
        if parent is None:
            return node.name
        return f"{self.path_of(parent)}/{parent.children.index(node)}:{node.name}"

    def role_of(self, node: Behaviour) -> str:
        """The key that a node stands under, such as "else"; empty if its siblings are all alike."""
        if node.parent is None or node.parent.name not in _ROLES:
            return ""
        return _ROLES[node.parent.name][node.parent.children.index(node)]

    def is_condition(self, node: Behaviour) -> bool:
        """Whether a node is a leaf that was registered as a condition."""
        kind = self.origins[node].kind
        return bool(kind and kind.is_condition)

    def kind_of(self, node: Behaviour) -> Literal["flow", "condition", "action"]:
        """A node's kind: control flow, a condition or an action."""
        if self.is_condition(node):
            return "condition"
        return "flow" if node.children and not self.origins[node].kind else "action"

    def names_of(self, node: Behaviour) -> tuple[str, ...]:
        """The names that a scenario may use for a node: its subtrees', and its own if an action."""
        origin = self.origins[node]
        is_action = self.kind_of(node) == "action" and not origin.is_part
        return (*origin.subtrees, node.name) if is_action else origin.subtrees

    def validate_home(self, robot: Robot) -> list[Mistake]:
        """A mistake for each unknown room or zone, at the place where it is first asked for."""
        places: dict[str, Place] = {}
        for node in self.nodes:
            if isinstance(node, Leaf) and (cause := node.validate_home(robot)):
                places.setdefault(cause, self.origins[node].place)
        return [Mistake(place, cause) for cause, place in places.items()]

    def node_that_raised(self, error: BaseException) -> Behaviour | None:
        """The innermost node of this tree in an exception's traceback, or None."""
        selves = (frame.f_locals.get("self") for frame, _ in traceback.walk_tb(error.__traceback__))
        nodes = [each for each in selves if isinstance(each, Behaviour) and each in self.origins]
        return nodes[-1] if nodes else None

    def discard(self) -> None:
        """Release the blackboard clients of a tree that will not run; py_trees would keep them."""
        for node in self.origins:
            while node.blackboards:
                node.blackboards.pop().unregister(clear=True)


def _top_down(node: Behaviour) -> Iterator[Behaviour]:
    yield node
    for child in node.children:
        yield from _top_down(child)
