"""The leaves of a tree. Importing this package registers the built-in ones."""

from trundle.behaviours import (
    avoidance,
    chores,
    cleaning,
    dirt,
    docking,
    fittings,
    localisation,
    mapping,
    moves,
    navigation,
    one_room,
    power,
    practice,
    recovery,
    safety,
    schedule,
    signals,
    sounding,
    supply,
    traction,
    walls,
)  # fmt: skip

__all__ = [
    "avoidance", "chores", "cleaning", "dirt", "docking", "fittings", "localisation", "mapping",
    "moves", "navigation", "one_room", "power", "practice", "recovery", "safety", "schedule",
    "signals", "sounding", "supply", "traction", "walls",
]  # fmt: skip
