"""Trundle: behaviour-tree missions, written in YAML, for small wheeled robots.

The names in `__all__` are the public API. They load on first use, so that commands start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from py_trees.common import Status

    from trundle.api import start
    from trundle.behaviours.base import Action, Condition
    from trundle.behaviours.navigation import DriveAlongPath, DriveToPoint
    from trundle.behaviours.registry import action, condition
    from trundle.control.following.follower import Follower, follower
    from trundle.control.planning.planner import Planner, planner
    from trundle.core.errors import InputError
    from trundle.core.formats.files import ship
    from trundle.core.geometry import Pose, Twist
    from trundle.core.modules import Module, module
    from trundle.core.units import Angle, Duration, Length, Share, Speed, TurnRate
    from trundle.hardware.backend import Backend, BatteryReading, Command, Readings, Scan, backend
    from trundle.hardware.devices import Device, SerialDevice
    from trundle.hardware.drivers.base import Driver, driver
    from trundle.hardware.drivers.serial_line import SerialDriver
    from trundle.hardware.parts import Actuator, Sensor, actuator, sensor
    from trundle.perception.obstacles import Obstacle
    from trundle.scenarios.events import Event, event
    from trundle.scenarios.metrics import Metric, measure
    from trundle.sim.emulators.base import Emulator, SerialEmulator, emulator
    from trundle.sim.parts import SimulatedPart, simulated
    from trundle.station.client import Client

__all__ = [
    "Action", "Actuator", "Angle", "Backend", "BatteryReading", "Client", "Command", "Condition",
    "Device", "DriveAlongPath", "DriveToPoint", "Driver", "Duration", "Emulator", "Event",
    "Follower", "InputError", "Length", "Metric", "Module", "Obstacle", "Planner", "Pose",
    "Readings", "Scan", "Sensor", "SerialDevice", "SerialDriver", "SerialEmulator", "Share",
    "SimulatedPart", "Speed", "Status", "TurnRate", "Twist", "action", "actuator", "backend",
    "condition", "driver", "emulator", "event", "follower", "measure", "module", "planner",
    "sensor", "ship", "simulated", "start",
]  # fmt: skip

_HOMES = {
    "core.errors": "InputError",
    "core.units": "Angle Duration Length Share Speed TurnRate",
    "core.geometry": "Pose Twist",
    "core.formats.files": "ship",
    "core.modules": "Module module",
    "hardware.backend": "Backend BatteryReading Command Readings Scan backend",
    "hardware.parts": "Actuator Sensor actuator sensor",
    "hardware.devices": "Device SerialDevice",
    "hardware.drivers.base": "Driver driver",
    "hardware.drivers.serial_line": "SerialDriver",
    "sim.parts": "SimulatedPart simulated",
    "sim.emulators.base": "Emulator SerialEmulator emulator",
    "perception.obstacles": "Obstacle",
    "control.planning.planner": "Planner planner",
    "control.following.follower": "Follower follower",
    "behaviours.base": "Action Condition Status",
    "behaviours.navigation": "DriveAlongPath DriveToPoint",
    "behaviours.registry": "action condition",
    "scenarios.events": "Event event",
    "scenarios.metrics": "Metric measure",
    "station.client": "Client",
    "api": "start",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"trundle.{home}"), name)
    raise AttributeError(f"module 'trundle' has no attribute '{name}'")
