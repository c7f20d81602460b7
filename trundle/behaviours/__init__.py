"""The leaves of a tree. Importing this package registers the built-in ones."""

from trundle.behaviours import (
    avoidance,
    cleaning,
    docking,
    fittings,
    localisation,
    mapping,
    moves,
    navigation,
    power,
    practice,
    recovery,
    safety,
    signals,
    sounding,
    supply,
    traction,
    walls,
)  # fmt: skip

__all__ = [
    "avoidance", "cleaning", "docking", "fittings", "localisation", "mapping", "moves",
    "navigation", "power", "practice", "recovery", "safety", "signals", "sounding",
    "supply", "traction", "walls",
]  # fmt: skip
