"""The nodes that `has` keeps a given robot from ever reaching."""

from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from trundle.behaviours.senses import Has
from trundle.trees.composites import Junction, When


def ruled_out(root: Behaviour, fitted: set[str]) -> set[Behaviour]:
    """The nodes that `has` conditions make unreachable on a robot with these capabilities."""
    branches = (branch for node in root.iterate() for branch in _untaken(node, fitted))
    return {node for branch in branches for node in branch.iterate()}


def _untaken(node: Behaviour, fitted: set[str]) -> Iterator[Behaviour]:
    if isinstance(node, When) and (answer := answer_of(node.children[0], fitted)) is not None:
        yield from node.children[2:] if answer else node.children[1:2]
    elif isinstance(node, Junction):
        answers = [answer_of(child, fitted) for child in node.children]
        if (settling := node.name == "or") in answers:
            yield from node.children[answers.index(settling) + 1 :]


def answer_of(question: Behaviour, fitted: set[str]) -> bool | None:
    """A condition's answer, if the robot's capabilities alone settle it; else None."""
    if not question.children:
        return question.sensor in fitted if isinstance(question, Has) else None
    answers = [answer_of(child, fitted) for child in question.children]
    if question.name == "not":
        return None if answers[0] is None else not answers[0]
    settling = question.name == "or"
    return settling if settling in answers else None if None in answers else not settling
