"""What a user probably meant by a word that the mission language does not have."""

from collections.abc import Collection

from trundle.behaviours.registry import LEAVES
from trundle.core.errors import closest, unknown

_OTHER_TOOLS_WORDS = {
    "if": "when",
    "selector": "priority",
    "fallback": "priority",
    "loop": "repeat",
    "delay": "wait",
    "include": "use",
    "subtree": "use",
}


def unknown_behaviour(name: str, known: Collection[str], subtrees: Collection[str]) -> str:
    """The error message for an unknown behaviour, with a guess at what was meant."""
    if name in subtrees:
        return f"'{name}' is a subtree; write 'use: {name}'"
    if ":" in name:
        return unknown("behaviour", name, known)
    if meant := _OTHER_TOOLS_WORDS.get(name.lower()) or closest(name, known):
        return f"unknown behaviour '{name}'. Did you mean '{meant}'?"
    return (
        f"unknown behaviour '{name}'. 'trundle list' shows those that ship; one of your own needs "
        "@trundle.action or @trundle.condition, and --plugin"
    )


def unknown_subtree(name: str, subtrees: Collection[str]) -> str:
    """The error message for an unknown subtree, with a guess at what was meant."""
    if name in LEAVES:
        return f"'{name}' is a behaviour; write it without 'use:'"
    return unknown("subtree", name, subtrees)
