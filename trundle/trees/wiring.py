"""How a tree is wired to the blackboard: the keys that it uses, and the modules behind them."""

from collections.abc import Collection, Iterator

from py_trees import blackboard as py_trees
from py_trees.behaviour import Behaviour
from py_trees.common import Access

from trundle.behaviours.robot import TREE_KEYS
from trundle.control.safety.guard import Guard
from trundle.core.blackboard import Namespace
from trundle.core.module_graph import ModuleGraph
from trundle.core.modules import MODULES, shipped_keys
from trundle.core.registry import is_shipped
from trundle.hardware.profile import Profile, published_keys
from trundle.perception.pipeline import INPUTS
from trundle.trees.ruled_out import ruled_out
from trundle.trees.tree import Tree

RUN_KEYS = ("jobs", "operator_input", "path")  # written by the run itself, besides INPUTS

# The keys that the first release had. Its plugins were free to use any other name for their own.
_FIRST_KEYS = {
    "time", "dt", "clock", "pose", "velocity", "battery", "docked", "dirt", "cliff", "bump",
    "sonars", "light", "volts", "magnetic_field", "image", "rooms", "room", "obstacle", "veto",
}  # fmt: skip


def standing_keys(profile: Profile) -> tuple[str, ...]:
    """The keys that the tick loop and the report read in every run on that robot."""
    always = "waiting_for", "power_manager", "costmap", "keep_out", "pose", "is_getting_nowhere"
    return (*always, *["dock"] * profile.can_dock)


def given_keys(tree: Tree) -> set[str]:
    """The keys that something other than a module writes in a run of that tree."""
    return {*INPUTS, *RUN_KEYS, *TREE_KEYS, "veto"} | written_keys(tree)


def written_keys(tree: Tree) -> set[str]:
    """The keys that the tree's own nodes write."""
    return {key for node in tree.origins for key in _keys(node, "writes", "write", "exclusive")}


def read_keys(node: Behaviour) -> set[str]:
    """The keys that a node reads."""
    return _keys(node, "reads", "read")


def private_keys(tree: Tree) -> set[str]:
    """The keys of the tree's own that share a name with one of Trundle's, and are kept apart."""
    return (written_keys(tree) & shipped_keys()) - _FIRST_KEYS


def demands(tree: Tree, profile: Profile) -> Iterator[tuple[Behaviour, list[str]]]:
    """Each node that this robot can reach, with the keys that it wants from outside the tree."""
    unreached, private = ruled_out(tree.root, profile.capabilities), private_keys(tree)
    for node in tree.nodes:
        own = set() if is_shipped(type(node).__module__) else private
        if node in tree.origins and node not in unreached and (keys := read_keys(node) - own):
            yield node, sorted(keys)


def module_graph(tree: Tree, profile: Profile) -> ModuleGraph:
    """The modules that a run of a checked tree holds on that robot."""
    graph = ModuleGraph(profile, given_keys(tree))
    graph.require((*standing_keys(profile), *Guard.reads), "the run")
    for node, keys in demands(tree, profile):
        graph.require(filter(graph.can_supply, keys), f"'{node.name}'")
    return graph


def watches_sensors(tree: Tree, graph: ModuleGraph, profile: Profile) -> bool:
    """Whether anything in a run may want every reading, even while the robot stands."""
    unreached = ruled_out(tree.root, profile.capabilities)
    nodes = [node for node in tree.origins if node not in unreached]
    readers = [*map(read_keys, nodes), *(ports.inputs for ports in graph.modules.values())]
    parts = [*map(type, nodes), *(MODULES[name] for name in graph.modules)]
    raw = {"scan_points", "sonars", *published_keys(profile)}
    is_all_shipped = all(is_shipped(part.__module__) for part in parts)
    return not (is_all_shipped and all(map(raw.isdisjoint, readers)))


def move_into(namespace: Namespace, client: py_trees.Client, private: Collection[str]) -> None:
    """Point a behaviour's py_trees client into a run's namespace, so that runs share no keys."""
    storage = py_trees.Blackboard.storage
    for access, keys in (
        (Access.READ, client.read),
        (Access.WRITE, client.write | client.exclusive),
    ):
        for key in sorted(keys):
            name = (shared := client.remappings[key]).lstrip("/")
            own = namespace.prefix + (f"tree/{name}" if name in private else name)
            if shared in storage:  # set by the behaviour's constructor
                storage.setdefault(own, storage[shared])
            client.unregister_key(key, clear=True)
            client.register_key(key, access, remap_to=own)


def _keys(node: Behaviour, declared: str, *accesses: str) -> set[str]:
    """Keys that a node declares, or that its own py_trees clients have registered."""
    return set(getattr(node, declared, ())) | {
        client.remappings[key].lstrip("/")
        for client in node.blackboards
        for access in accesses
        for key in getattr(client, access)
    }
