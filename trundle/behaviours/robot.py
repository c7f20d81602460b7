"""The robot as behaviours see it."""

from trundle.control.keys import ControlKeys
from trundle.core.blackboard import Namespace

TREE_KEYS = ("request", "actuators", "followed", "room")  # the keys that the tree writes


class Robot(ControlKeys):
    """The tree's view of a run's blackboard. It reads every key, and assigns only TREE_KEYS."""

    def __init__(self, namespace: Namespace) -> None:
        super().__init__(namespace, "a behaviour", writes=TREE_KEYS)
