"""Semantic checks of a whole tree, for mistakes that no single line shows."""

from collections.abc import Iterable

from trundle.core.errors import Mistake
from trundle.hardware.profile import Profile
from trundle.trees.meaning.dead_branches import dead_branches
from trundle.trees.meaning.resources import (
    missing_sensors,
    miswired_modules,
    rival_drivers,
    unwritten_keys,
)
from trundle.trees.tree import Tree


def check_meaning(tree: Tree, profile: Profile | None, given: Iterable[str]) -> list[Mistake]:
    """A tree's missing sensors, miswired keys, rival drivers and dead branches.

    `given` are the keys that its user provides. With no profile, checks of the robot are skipped.
    """
    return [
        *(missing_sensors(tree, profile) if profile else ()),
        *unwritten_keys(tree, set(given)),
        *(miswired_modules(tree, profile, set(given)) if profile else ()),
        *rival_drivers(tree),
        *dead_branches(tree),
    ]
