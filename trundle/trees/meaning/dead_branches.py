"""Branches that can never run."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from py_trees.behaviour import Behaviour

from trundle.core.errors import Mistake
from trundle.trees.composites import Parallel, Priority, Retry, Sequence, Try, When
from trundle.trees.decorators import ForEachRoom, Invert, Optional, Repeat, Timeout, Wait
from trundle.trees.meaning.logic import can_be
from trundle.trees.meaning.resources import driver_in
from trundle.trees.tree import Tree

_LOOK_BACK = 12  # interruptions above a branch that it is compared with


class _Ends(NamedTuple):
    """Whether a node can ever succeed, and whether it can ever fail."""

    succeed: bool
    fail: bool


def dead_branches(tree: Tree) -> Iterator[Mistake]:
    """A mistake for each branch that can never run, with the reason."""
    ends: dict[Behaviour, _Ends] = {}
    for node in tree.root.iterate():  # children come before their parents
        ends[node] = _ends_of(node, [ends[child] for child in node.children])
        for branch, why in _dead_children(tree, node, ends):
            if branch in tree.origins:
                yield Mistake(tree.origins[branch].place, f"this branch can never run: {why}")


def _is_interruption(node: Behaviour) -> bool:
    return isinstance(node, When) and node.is_interruption


def _ends_of(node: Behaviour, children: list[_Ends]) -> _Ends:
    succeed, fail = [c.succeed for c in children], [c.fail for c in children]
    match node:
        case Wait():
            return _Ends(True, False)
        case Sequence():
            return _Ends(all(succeed), any(fail))
        case Parallel():
            return _Ends(all(succeed) if node.needs_all else any(succeed), any(fail))
        case Priority():
            plain = [
                e for c, e in zip(node.children, children, strict=True) if not _is_interruption(c)
            ]
            can_fail = all(e.fail for e in plain) or len(plain) < len(children)
            return _Ends(any(e.succeed for e in plain), can_fail)
        case When():
            return _Ends(len(children) == 2 or any(succeed[1:]), any(fail[1:]))
        case Try():
            return _Ends(all(succeed), any(fail))
        case Retry():
            return children[0]
        case Repeat():
            return _Ends(succeed[0] and node.times is not None, fail[0])
        case Timeout() | ForEachRoom():
            return _Ends(succeed[0], True)
        case Invert():
            return _Ends(fail[0], succeed[0])
        case Optional():
            return _Ends(any(children[0]), False)
    return _Ends(True, True)


def _dead_children(
    tree: Tree, node: Behaviour, ends: dict[Behaviour, _Ends]
) -> Iterator[tuple[Behaviour, str]]:
    def told(step: Behaviour) -> str:
        origin = tree.origins[step]
        return (
            f"'{origin.subtrees[0]}'"
            if origin.subtrees
            else f"'{step.name}' on line {origin.place.line}"
        )

    children = node.children
    if isinstance(node, When):
        if not can_be(true=children[:1]):
            yield children[1], "its condition contradicts itself"
        if len(children) == 3 and not can_be(false=children[:1]):
            yield children[2], "its condition always holds"
    for index, (above, branch) in enumerate(pairwise(children)):
        if isinstance(node, Sequence) and not ends[above].succeed:
            yield branch, f"{told(above)} before it never succeeds; give that a timeout or an end"
        elif isinstance(node, Try) and not any(ends[above]):
            yield branch, f"{told(above)} never ends; give that a timeout"
        elif isinstance(node, Retry) and (node.tries == 1 or not ends[above].fail):
            yield branch, "there is never a second try"
        elif isinstance(node, Priority):
            if not _is_interruption(above) and not ends[above].fail:
                yield branch, f"{told(above)} above it never fails; move it above that"
            elif holder := _shadow_of(tree, branch, children[: index + 1][-_LOOK_BACK:]):
                yield branch, f"whenever it could, {told(holder)} has the robot; move it above that"


def _shadow_of(tree: Tree, branch: Behaviour, higher: list[Behaviour]) -> Behaviour | None:
    """An interruption that takes time, and whose condition holds whenever the branch's does."""
    own = branch.children[:1] if isinstance(branch, When) and len(branch.children) == 2 else []
    for other in filter(_is_interruption, higher):
        takes_time = driver_in(tree, other) or any(isinstance(n, Wait) for n in other.iterate())
        if takes_time and not can_be(true=own, false=other.children[:1]) and can_be(true=own):
            return other
    return None
