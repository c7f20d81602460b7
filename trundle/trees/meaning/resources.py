"""Whether behaviours have what they use: sensors, blackboard keys, the wheels."""

from collections.abc import Iterator

from py_trees.behaviour import Behaviour

from trundle.behaviours.base import Leaf
from trundle.behaviours.mapping import FindRooms
from trundle.control.safety.guard import Guard
from trundle.core.blackboard import KEYS
from trundle.core.errors import Mistake
from trundle.core.module_graph import ModuleGraph, WiringError, described, hint_for
from trundle.core.modules import MODULES, unmet_needs
from trundle.core.registry import is_shipped
from trundle.hardware.profile import Profile
from trundle.trees.composites import Parallel
from trundle.trees.decorators import ForEachRoom
from trundle.trees.ruled_out import ruled_out
from trundle.trees.tree import Tree
from trundle.trees.wiring import demands, given_keys, read_keys, standing_keys, written_keys

_HOW_TO_GET = {"room": "put it inside 'for_each: room'", "rooms": "put find_rooms before it"}


def missing_sensors(tree: Tree, profile: Profile) -> Iterator[Mistake]:
    """A mistake for each reachable leaf that needs a part the robot lacks, or does not suit it."""
    fitted = profile.capabilities
    unreached = ruled_out(tree.root, fitted)
    for node, origin in tree.origins.items():
        if node in unreached:
            continue
        if origin.kind:
            for sensor in unmet_needs(origin.kind.needs, fitted):
                cause = f"'{node.name}' needs '{sensor}', which '{profile.robot}' lacks"
                yield Mistake(origin.place, f"{cause}; add one to its profile or choose another")
        if isinstance(node, Leaf) and (problem := node.validate_robot(profile)):
            yield Mistake(origin.place, f"'{node.name}': {problem}")


def unwritten_keys(tree: Tree, given: set[str]) -> Iterator[Mistake]:
    """A mistake for each key that is read, and that neither a step nor any module writes."""
    is_whole, graph = tree.is_whole, ModuleGraph(None, ())
    written = (
        given | written_keys(tree) | ((given_keys(tree) | graph.writable) - _HOW_TO_GET.keys())
    )
    if any(isinstance(node, FindRooms) for node in tree.origins):
        written.add("rooms")
    for node in filter(tree.origins.__contains__, tree.root.iterate()):
        origin = tree.origins[node]
        in_scope = {"room"} if node.has_parent_with_instance_type(ForEachRoom) else set()
        missing = read_keys(node) - written - in_scope - _told_per_robot(node, tree)
        # A step that could not be built may be the writer, of any key but this one.
        for key in sorted(missing if is_whole else missing & {"room"}):
            cause = f"'{node.name}' reads the key '{key}', which nothing writes"
            yield Mistake(
                origin.place, f"{cause}; {_HOW_TO_GET.get(key) or hint_for(key, written)}"
            )


def miswired_modules(tree: Tree, profile: Profile, given: set[str]) -> Iterator[Mistake]:
    """Mistakes of wiring: keys with no writer on this robot or with two, and cycles of modules."""
    graph, told = ModuleGraph(profile, given | given_keys(tree)), set[str]()
    known = ModuleGraph(None, ()).writable  # the others are `unwritten_keys`
    wanted = [(tree.root, [*standing_keys(profile), *Guard.reads]), *demands(tree, profile)]
    for node, keys in wanted if tree.is_whole else ():
        if unmet_needs(getattr(node, "needs", ()), profile.capabilities):
            continue  # which `missing_sensors` tells
        try:
            checked = known | _told_per_robot(node, tree)
            graph.require([key for key in keys if key in checked], f"'{node.name}'")
        except WiringError as error:
            if str(error) not in told:
                told.add(str(error))
                yield Mistake(tree.origins[node].place, str(error))
    for node, origin in tree.origins.items():
        for key in sorted(set(getattr(node, "writes", ()))):
            for name in graph.writers_of(key):
                if not (is_shipped(MODULES[name].__module__) and key in KEYS):
                    cause = f"'{node.name}' and {described(name)} both write '{key}'"
                    yield Mistake(origin.place, f"{cause}; a key has one writer")


def _told_per_robot(node: Behaviour, tree: Tree) -> set[str]:
    """Declared keys that a leaf needs a writer for only on the robots that can run that leaf."""
    if not getattr(node, "needs", ()):
        return set()
    return KEYS.keys() - _HOW_TO_GET.keys() - written_keys(tree)


def rival_drivers(tree: Tree) -> Iterator[Mistake]:
    """A mistake wherever two branches of a `parallel` would both drive."""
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
    """The first leaf in a branch that uses the wheels, or None."""
    for node in branch.iterate():
        if (origin := tree.origins.get(node)) and origin.kind and origin.kind.drives:
            return node
    return None
