"""The mission, what its tree does, the blackboard, and the command."""

import re
import reprlib
from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np
from py_trees.behaviour import Behaviour
from py_trees.common import Status

from trundle.control.following.planned_path import PlannedPath
from trundle.control.keys import VelocityRequest
from trundle.core.blackboard import KEYS
from trundle.core.formats.documents import plain
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Scan
from trundle.perception.dock import DockTracker
from trundle.perception.mapping.hazards import Hazards
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.live_costmap import LiveCostmap
from trundle.perception.rooms.room_map import Room
from trundle.storage.recording.topics import MISSION, STATE, TREE, Publish, as_json
from trundle.storage.recording.watching import Watcher
from trundle.trees.composites import Sequence, When
from trundle.trees.run import Run
from trundle.trees.tree import Tree

RUNNING, SUCCEEDED, FAILED, SKIPPED, SUSPENDED, IDLE = "rsfkp-"
_LETTERS = {Status.RUNNING: RUNNING, Status.SUCCESS: SUCCEEDED, Status.FAILURE: FAILED}
_AS_THEY_ARE = {float, int, bool, type(None)}
_SUMMARISED = (Scan, LayeredMap, LiveCostmap, Hazards, DockTracker, PlannedPath)
# For what is there on every tick. A plain tuple is encoded much quicker than a named one.
_BY_TYPE: dict[type, Callable[[Any], object]] = {
    **dict.fromkeys(_SUMMARISED, attrgetter("summary")),
    **dict.fromkeys((Pose, Twist), tuple),
    VelocityRequest: lambda request: (request[0][:], *request[1:]),
}
_AS_TEXT = (str, Room)
_MOST_ITEMS, _MOST_LETTERS = 50, 300
_BRIEFLY = reprlib.Repr()
_BRIEFLY.maxother = _MOST_LETTERS


class DecisionWatcher(Watcher):
    """Publishes the tree when a mission begins, its statuses as they change, and the blackboard."""

    _tree: Tree | None = None
    _ticked: object = None
    _said: object = None

    def __init__(self, run: Run, publish: Publish) -> None:
        super().__init__(run, publish)
        self._last_shown: dict[str, tuple[object, object]] = {}

    def note(self) -> None:
        run = self.run
        if run.tree is not self._tree:
            self._tree, self._ticked = run.tree, None
            self.publish(MISSION, as_json(_describe(run)))
        if run.ticked != self._ticked:
            self._ticked, self._said, self._letters = run.ticked, None, _letters(run)
        if (said := [node.feedback_message for node in run.ticked]) != self._said:
            self._said = said
            self.publish_change(TREE, {"statuses": self._letters, "feedback": _feedback(run.tree)})
        blackboard = run.namespace.shown()
        for key, value in blackboard.items():
            if (kind := type(value)) not in _AS_THEY_ARE:
                show = _BY_TYPE.get(kind)
                blackboard[key] = show(value) if show else self._shown(key, value)
        command = *run.command.velocity, run.command.brush, run.command.tone
        state = {"blackboard": blackboard, "command": command, "activity": run.activity}
        self.publish_change(STATE, state | _switches(run))

    def note_end(self) -> None:
        """The tree stays as its last tick left it."""

    def _shown(self, key: str, value: object) -> object:
        last = self._last_shown.get(key)
        if not (last and last[0] is value and key in KEYS):  # a plugin's may change in place
            last = self._last_shown[key] = value, _shown(value)
        return last[1]


def letter_of(node: Behaviour, status: Status) -> str:
    """The letter that stands for a node's state in a recording."""
    if isinstance(node, When) and node.skipped and status != Status.INVALID:
        return SKIPPED
    if status in _LETTERS:
        return _LETTERS[status]
    if getattr(node, "suspended", False):
        return SUSPENDED
    return SUCCEEDED if _is_behind_a_sequence(node) else IDLE


def _is_behind_a_sequence(node: Behaviour) -> bool:
    """An interruption wipes the statuses of the steps that are done."""
    parent = node.parent
    return (
        isinstance(parent, Sequence)
        and (parent.suspended or parent.status == Status.RUNNING)
        and node in parent.children[: parent.place]
    )


def _describe(run: Run) -> dict[str, object]:
    tree, mission = run.tree, run.mission
    numbers = {node: number for number, node in enumerate(tree.nodes)}
    nodes = [
        {
            "path": tree.path_of(node),
            "parent": numbers[node.parent] if node.parent else None,
            "name": node.name,
            "role": tree.role_of(node),
            "kind": tree.kind_of(node),
            "settings": (origin := tree.origins[node]).settings,
            "subtrees": origin.subtrees,
            "source": origin.place.source,
            "line": origin.place.line,
        }
        for node in tree.nodes
    ]
    return {
        "name": mission.name,
        "file": str(mission.file.path),
        "settings": plain(mission.parameters),
        "has_stand_ins": bool(mission.stand_ins),
        "sources": tree.sources,
        "nodes": nodes,
    }


def _letters(run: Run) -> str:
    """One a node, which is a capital if the last tick reached it."""
    ticked = run.ticked
    return "".join(
        letter_of(node, ticked[node]).upper() if node in ticked else letter_of(node, node.status)
        for node in run.tree.nodes
    )


def _feedback(tree: Tree) -> dict[int, str]:
    return {
        number: str(node.feedback_message)[:_MOST_LETTERS]
        for number, node in enumerate(tree.nodes)
        if node.feedback_message
    }


def _switches(run: Run) -> dict[str, object]:
    switches = run.command.switches
    return {"switches": (sorted(switches.rails_off), *switches[1:])} if switches else {}


def _shown(value: object, depth: int = 0) -> object:
    """Any value as a bounded piece of JSON that is the same in every run."""
    if type(value) in _AS_THEY_ARE:
        return value
    if type(value) in _BY_TYPE:
        return _BY_TYPE[type(value)](value)
    if isinstance(value, _AS_TEXT):
        return str(value)[:_MOST_LETTERS]
    if depth < 2 and isinstance(value, (tuple, list)) and len(value) <= _MOST_ITEMS:
        return [_shown(item, depth + 1) for item in value]
    if depth < 2 and isinstance(value, dict) and len(value) <= _MOST_ITEMS:
        return {str(key): _shown(item, depth + 1) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        is_small = value.size <= _MOST_ITEMS and value.dtype.kind in "biuf"
        return value.tolist() if is_small else f"an array of {value.shape}"
    if type(value).__repr__ is object.__repr__:
        return type(value).__name__
    return re.sub(r" at 0x\w+", "", _BRIEFLY.repr(value))
