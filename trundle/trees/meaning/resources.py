"""Whether behaviours have what they use: sensors, blackboard keys, the wheels."""

from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from trundle.behaviours.base import Leaf
from trundle.behaviours.robot import KEYS
from trundle.core.errors import Mistake, closest
from trundle.hardware.profile import Profile
from trundle.trees.composites import Parallel
from trundle.trees.decorators import ForEachRoom
from trundle.trees.meaning.ruled_out import ruled_out
from trundle.trees.tree import Tree

_HOW_TO_GET = {"room": "put it inside 'for_each: room'", "rooms": "put find_rooms before it"}


def missing_sensors(tree: Tree, profile: Profile) -> Iterator[Mistake]:
    fitted = profile.capabilities
    unreached = ruled_out(tree.root, fitted)
    for node, origin in tree.origins.items():
        if node in unreached:
            continue
        for sensor in origin.kind.needs if origin.kind else ():
            if fitted.isdisjoint(sensor.split(" or ")):
                cause = f"'{node.name}' needs '{sensor}', which '{profile.robot}' lacks"
                yield Mistake(origin.place, f"{cause}; add one to its profile or choose another")
        if isinstance(node, Leaf) and (problem := node.validate(profile)):
            yield Mistake(origin.place, f"'{node.name}': {problem}")


def unwritten_keys(tree: Tree, given: set[str]) -> Iterator[Mistake]:
    is_whole = tree.is_whole
    written = given | (KEYS.keys() - _HOW_TO_GET.keys())
    written |= {key for node in tree.origins for key in _keys(node, "writes", "write", "exclusive")}
    for node in filter(tree.origins.__contains__, tree.root.iterate()):
        origin = tree.origins[node]
        in_scope = {"room"} if node.has_parent_with_instance_type(ForEachRoom) else set()
        missing = _keys(node, "reads", "read") - written - in_scope
        # A step that could not be built may be the writer, of any key but this one.
        for key in sorted(missing if is_whole else missing & {"room"}):
            near = closest(key, written)
            hint = f"did you mean '{near}'?" if near else "add a behaviour that does"
            cause = f"'{node.name}' reads the key '{key}', which nothing writes"
            yield Mistake(origin.place, f"{cause}; {_HOW_TO_GET.get(key, hint)}")


def rival_drivers(tree: Tree) -> Iterator[Mistake]:
    for node in tree.origins:
        if isinstance(node, Parallel):
            drivers = [driver for child in node.children if (driver := driver_in(tree, child))]
            for rival in drivers[1:]:
                yield Mistake(
                    tree.origins[node].place,
                    f"'{drivers[0].name}' and '{rival.name}' would both drive at once; "
                    "put them in a sequence or a priority",
                )


def driver_in(tree: Tree, branch: Behaviour) -> Behaviour | None:
    for node in branch.iterate():
        if (origin := tree.origins.get(node)) and origin.kind and origin.kind.drives:
            return node
    return None


def _keys(node: Behaviour, declared: str, *accesses: str) -> set[str]:
    """Keys that a node declares, or that its own py_trees clients have registered."""
    return set(getattr(node, declared, ())) | {
        client.remappings[key].lstrip("/")
        for client in node.blackboards
        for access in accesses
        for key in getattr(client, access)
    }
