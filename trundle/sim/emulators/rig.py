"""A simulated robot with an emulator for each device of its profile."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from trundle.core.errors import InputError, Place
from trundle.hardware.profile import Profile
from trundle.sim.emulators.base import EMULATORS, Chassis, Emulator, SerialEmulator
from trundle.sim.simulator import Simulator

_COASTING_LIMIT = 5.0  # seconds that the body is given to come to rest at the end


def expect_emulators(profile: Profile) -> None:
    """Raise InputError unless each of the robot's devices can be emulated."""
    for spec in profile.devices:
        if spec.driver not in EMULATORS:
            cause = f"the driver '{spec.driver}' has no emulator; write a trundle.Emulator"
            raise InputError.at(Place(f"the robot '{profile.robot}'"), cause)


class Rig:
    """A simulator and its devices' emulators, which are stepped together."""

    def __init__(self, simulator: Simulator) -> None:
        expect_emulators(simulator.profile)
        self.simulator, self._folder = simulator, TemporaryDirectory(prefix="trundle-")
        simulator.sensors.pop("lidar", None)  # its emulator casts the beams, at the device's rate
        self.chassis = Chassis(simulator, Path(self._folder.name))
        self.emulators = {
            spec.label: EMULATORS[spec.driver](spec, self.chassis)
            for spec in simulator.profile.devices
        }

    def step(self) -> None:
        """Run one tick: the running devices absorb, the simulator advances, and they emit."""
        for emulator in self.emulators.values():
            self._mind_power(emulator)
        running = [emulator for emulator in self.emulators.values() if emulator.is_running]
        for emulator in running:
            emulator.absorb()
        self.chassis.last_travel = self.chassis.travel
        self.simulator.write(self.chassis.command)
        readings = self.simulator.read()
        for emulator in running:
            emulator.emit(readings)

    def garble(self, share: float) -> None:
        """Set the share of bytes, from 0 to 1, that every serial cable damages."""
        for emulator in self.emulators.values():
            if isinstance(emulator, SerialEmulator):
                emulator.cable.noise = share

    def close(self) -> None:
        """Unplug every device, after giving the body up to 5 s to come to rest.

        It sends no stop: the body follows whatever the computer last ordered.
        """
        deadline = self.simulator.time + _COASTING_LIMIT
        self.step()
        while self.simulator.body.is_moving and self.simulator.time < deadline:
            self.step()
        for emulator in self.emulators.values():
            emulator.set_plugged(False)
        self._folder.cleanup()

    def _mind_power(self, emulator: Emulator[Any]) -> None:
        is_fed = self.simulator.body.unpowered.isdisjoint(emulator.spec.roles)
        runs = emulator.has_own_power or (emulator.is_plugged and is_fed)
        if runs and not emulator.is_running:
            if isinstance(emulator, SerialEmulator):
                emulator.cable.receive()  # what it was sent meanwhile is lost
            emulator.boot()
        emulator.is_running = runs
