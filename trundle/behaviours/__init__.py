"""The leaves of a tree. Importing this package registers the built-in ones."""

from trundle.behaviours import (
    avoidance,
    cleaning,
    docking,
    localisation,
    mapping,
    moves,
    navigation,
    power,
    practice,
    recovery,
    safety,
    signals,
    supply,
    traction,
)  # fmt: skip

__all__ = [
    "avoidance", "cleaning", "docking", "localisation", "mapping", "moves", "navigation", "power",
    "practice", "recovery", "safety", "signals", "supply", "traction",
]  # fmt: skip
