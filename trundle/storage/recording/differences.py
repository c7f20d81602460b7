"""Saying how a replayed tick differs from the recorded one."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic_core import from_json

from trundle.core.blackboard import KEYS
from trundle.storage.recording import decisions
from trundle.storage.recording.topics import MISSION, STATE, TREE, Topic

Scene = Mapping[Topic, bytes]

_WORDS = {
    decisions.RUNNING: "running",
    decisions.SUCCEEDED: "success",
    decisions.FAILED: "failure",
    decisions.SKIPPED: "skipped",
}


def differences(recorded: Scene, replayed: Scene, is_quiet: bool) -> Iterator[str]:
    """A line for each value or node status that differs between two scenes.

    Nodes are compared only if both trees have them, so that an edited mission can be tried. The
    blackboard of a quiet tick was not recorded.
    """
    if recorded[STATE] != replayed[STATE]:
        then, now = _facts(recorded), _facts(replayed)
        for name in then | now:
            is_comparable = (name in then) == (name in now) or not _is_trundles(name)
            is_comparable &= not (is_quiet and name.startswith("blackboard "))
            if is_comparable and then.get(name) != now.get(name):
                yield f"{name}: recorded {then.get(name)}, replayed {now.get(name)}"
    if recorded[TREE] != replayed[TREE]:
        then, now = _nodes(recorded), _nodes(replayed)
        for path, (status, place) in now.items():
            if path in then and then[path][0] != status:
                yield f"{place}: recorded {then[path][0]}, replayed {status}"


def _is_trundles(fact: str) -> bool:
    """Whether it is a built-in blackboard key. Which are shown varies by modules and release."""
    kind, _, key = fact.partition(" ")
    return kind == "blackboard" and (key in KEYS or key in ("wish", "journey", "tone"))


def _facts(scene: Scene) -> dict[str, Any]:
    state = from_json(scene[STATE])
    blackboard = state.pop("blackboard")
    return dict(state) | {f"blackboard {key}": value for key, value in blackboard.items()}


def _nodes(scene: Scene) -> dict[str, Any]:
    nodes, letters = from_json(scene[MISSION])["nodes"], from_json(scene[TREE])["statuses"]
    return {
        node["path"]: (
            _WORDS[letter.lower()] if letter.isupper() else "not reached",
            f"{node['name']} ({node['source']}:{node['line']})",
        )
        for node, letter in zip(nodes, letters, strict=True)
    }
