"""Reasoning about conditions, by trying every way in which their leaves could answer."""

import itertools
from collections.abc import Iterator, Sequence

from py_trees.behaviour import Behaviour

from trundle.behaviours.base import Condition

_MOST_LEAVES = 8  # beyond so many conditions, the combinations are not tried


def can_be(true: Sequence[Behaviour] = (), false: Sequence[Behaviour] = ()) -> bool:
    """Whether all of `true` can hold while none of `false` does. True if too many to try."""
    leaves = [
        node for question in (*true, *false) for node in question.iterate() if not node.children
    ]
    if len(leaves) > _MOST_LEAVES:
        return True
    return any(
        all(_answer(q, holding) for q in true) and not any(_answer(q, holding) for q in false)
        for holding in _consistent_answers(leaves)
    )


def _consistent_answers(leaves: list[Behaviour]) -> Iterator[set[Behaviour]]:
    conditions = [leaf for leaf in leaves if isinstance(leaf, Condition)]
    implications = [(a, b) for a, b in itertools.permutations(conditions, 2) if a.implies(b)]
    for answers in itertools.product((True, False), repeat=len(leaves)):
        holding = set(itertools.compress(leaves, answers))
        if all(b in holding for a, b in implications if a in holding):
            yield holding


def _answer(question: Behaviour, holding: set[Behaviour]) -> bool:
    if not question.children:
        return question in holding
    answers = (_answer(child, holding) for child in question.children)
    return (
        {"and": all, "or": any}[question.name](answers)
        if question.name != "not"
        else not any(answers)
    )
