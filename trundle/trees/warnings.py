"""Warnings about a mission: what is allowed, but will not do what its author probably expects."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from py_trees.behaviour import Behaviour

from trundle.behaviours.localisation import Relocalise
from trundle.behaviours.senses import Has
from trundle.core.errors import Place
from trundle.hardware.profile import Profile
from trundle.trees.composites import When
from trundle.trees.mission import Mission
from trundle.trees.ruled_out import answer_of, ruled_out
from trundle.trees.tree import Tree


@dataclass(frozen=True)
class MissionWarning:
    """One doubt about a mission on a robot: where it is, and what will happen."""

    place: Place
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: warning: {self.cause}"


def warnings_about(tree: Tree, profile: Profile, has_map: bool) -> list[MissionWarning]:
    """The warnings about a sound tree. `has_map` if it starts in a given or remembered map."""
    unreached = ruled_out(tree.root, profile.capabilities)
    reached = [node for node in tree.nodes if node not in unreached]
    found = list(_idle_interruptions(tree, reached, profile))
    if has_map and (cause := _why_lost(reached, profile)):
        found.append(MissionWarning(tree.origins[tree.root].written_at, cause))
    return found


def warnings_before(mission: Mission, profile: Profile, has_map: bool) -> list[MissionWarning]:
    """The warnings about a checked mission that has no run yet."""
    tree = mission.build()
    tree.discard()
    return warnings_about(tree, profile, has_map or mission.file.stage.known_map)


def tell(warnings: Iterable[MissionWarning]) -> None:
    """Log each distinct warning, which the command line prints to stderr."""
    for warning in dict.fromkeys(warnings):
        logging.getLogger(__name__).warning(warning)


def _idle_interruptions(
    tree: Tree, reached: list[Behaviour], profile: Profile
) -> Iterator[MissionWarning]:
    """Interruptions, and subtrees that are one `when`, which need a part that the robot lacks."""
    fitted = profile.capabilities
    for node in reached:
        if not isinstance(node, When) or len(node.children) != 2:
            continue
        origin, condition = tree.origins[node], node.children[0]
        # One case among others inside a `when`, as in `recover`, leaves the rest at work.
        is_whole = node.is_interruption and not node.has_parent_with_instance_type(When)
        if not (origin.subtrees or is_whole) or answer_of(condition, fitted) is not False:
            continue
        asked = [leaf.sensor for leaf in condition.iterate() if isinstance(leaf, Has)]
        lacking = [part for part in dict.fromkeys(asked) if part not in fitted]
        # A fallback for lesser robots is ruled out by what this one has, and is not missed.
        if answer_of(condition, {*fitted, *lacking}) is not False:
            name = f"'{origin.subtrees[0]}'" if origin.subtrees else "this interruption"
            parts = " or ".join(f"'{part}'" for part in lacking)
            cause = f"{name} will never run, as '{profile.robot}' has no {parts}"
            yield MissionWarning(origin.written_at, cause)


def _why_lost(reached: list[Behaviour], profile: Profile) -> str | None:
    if "lidar" not in profile.capabilities:
        lack, remedy = f"'{profile.robot}' has no lidar to relocalise with", ""
    elif not any(isinstance(node, Relocalise) for node in reached):
        lack, remedy = "no step is 'relocalise'", "; put 'use: recover' at the top of a priority"
    else:
        return None
    return f"{lack}, so the robot stays lost in its map unless it is on a dock it remembers{remedy}"
