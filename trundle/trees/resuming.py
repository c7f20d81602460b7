"""Going on after an interruption, which py_trees does not do by itself.

A running node that is pre-empted is suspended and keeps its progress. Progress is forgotten when
the node, or any node above it, comes to an end.
"""

from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from trundle.behaviours.base import FAILURE, INVALID, RUNNING
from trundle.behaviours.robot import Robot
from trundle.core.errors import BehaviourError


class Resumable(Behaviour):
    """A node that keeps its progress when it is pre-empted.

    It is mixed into every node of the mission language, ahead of its py_trees class.
    """

    robot: Robot
    suspended = False

    def setup(self, **context: Any) -> None:
        self.robot = context["robot"]

    def begin(self) -> None:
        """Reset the progress. Called on a fresh start, and not on resuming."""

    def initialise(self) -> None:
        if not self.suspended:
            self.feedback_message = ""
            self.begin()
        self.suspended = False

    def stop(self, new_status: Status = INVALID) -> None:
        interrupted = self.suspended or self.status == RUNNING
        super().stop(new_status)
        self.suspended = interrupted
        if new_status != INVALID:
            for node in self.iterate():
                if hasattr(node, "suspended"):  # some leaves keep their progress too
                    node.suspended = False

    def end_as(self, child: Behaviour) -> Status:
        """Take over a child's status, and its reason if it failed."""
        if child.status == INVALID:
            raise BehaviourError(type(child), "update() must return a status")
        if child.status == FAILURE:
            self.feedback_message = reason_of(child)
        return child.status


def reason_of(node: Behaviour) -> str:
    """Why a node failed. Inner nodes pass on what the leaf at fault said."""
    if isinstance(node, Resumable) and node.children:
        return node.feedback_message
    return f"{node.name}: {node.feedback_message or 'false'}"
