"""Trundle: behaviour-tree missions, written in YAML, for small wheeled robots.

The names in `__all__` are the public API. They load on first use, so that commands start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from py_trees.common import Status

    from trundle.api import start
    from trundle.behaviours.base import Action, Condition
    from trundle.behaviours.registry import action, condition
    from trundle.core.errors import InputError
    from trundle.core.units import Angle, Duration, Length, Share, Speed, TurnRate
    from trundle.hardware.backend import Backend, BatteryReading, Command, Readings, Scan
    from trundle.station.client import Client
    from trundle.trees.plugins import backend

__all__ = [
    "Action", "Angle", "Backend", "BatteryReading", "Client", "Command", "Condition",
    "Duration", "InputError", "Length", "Readings", "Scan", "Share", "Speed", "Status",
    "TurnRate", "action", "backend", "condition", "start",
]  # fmt: skip

_HOMES = (
    "core.errors",
    "core.units",
    "station.client",
    "hardware.backend",
    "behaviours.base",
    "behaviours.registry",
    "trees.plugins",
    "api",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if name in vars(module := import_module(f"trundle.{home}")):
                return getattr(module, name)
    raise AttributeError(f"module 'trundle' has no attribute '{name}'")
