"""Voltages, rails, the backup battery and sleep, on robots with a `power` section."""

import math

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.core.errors import unknown
from trundle.core.units import Duration, Voltage
from trundle.hardware.profile import Profile


def _unknown_rail(rail: str, profile: Profile) -> str | None:
    power = profile.power
    return unknown("rail", rail, power.rails) if power and rail not in power.rails else None


@condition
class VoltageBelow(Condition):
    """A pack (`main`, `backup`), a cell (`cell 1`), a rail or the `charger` reads under a level."""

    level: Voltage
    of: str = "main"
    needs = ("power",)

    def validate_robot(self, profile: Profile) -> str | None:
        known = profile.measured_voltages
        return unknown("voltage", self.of, known) if known and self.of not in known else None

    def holds(self) -> bool:
        return self.robot.volts.get(self.of, math.inf) < self.level


@condition
class OnBackup(Condition):
    """The robot runs on its backup battery."""

    needs = ("backup",)

    def holds(self) -> bool:
        return self.robot.power_manager.switches.on_backup


@action
class UseBackup(Action):
    """Switch over to the backup battery. Fails if that is flat."""

    needs = ("backup",)

    def step(self) -> Status:
        switched = self.robot.power_manager.use_pack(backup=True)
        return self.succeed() if switched else self.fail("the backup battery is flat")


@action
class UseMainBattery(Action):
    """Switch back to the main battery. Fails if that is flat."""

    needs = ("backup",)

    def step(self) -> Status:
        switched = self.robot.power_manager.use_pack(backup=False)
        return self.succeed() if switched else self.fail("the main battery is flat")


@condition
class RailIsOn(Condition):
    """A rail is switched on."""

    rail: str
    needs = ("power",)

    def validate_robot(self, profile: Profile) -> str | None:
        return _unknown_rail(self.rail, profile)

    def holds(self) -> bool:
        return self.rail not in self.robot.power_manager.switches.rails_off


class _Switching(Action):
    """An action that switches one of the profile's power rails."""

    rail: str
    needs = ("power",)

    def validate_robot(self, profile: Profile) -> str | None:
        return _unknown_rail(self.rail, profile)


@action
class SwitchOn(_Switching):
    """Switch a rail on. The mission goes on once the sensors that it feeds are heard."""

    def step(self) -> Status:
        power = self.robot.power_manager
        power.set_rails_off(power.switches.rails_off - {self.rail})
        return self.succeed()


@action
class SwitchOff(_Switching):
    """Switch a rail off. The guard lets nothing drive without what it feeds."""

    def step(self) -> Status:
        power = self.robot.power_manager
        power.set_rails_off(power.switches.rails_off | {self.rail})
        return self.succeed()


@action
class Sleep(Action):
    """Switch every rail off until an order wakes the robot, or a time has passed."""

    at_most: Duration | None = None
    needs = ("power",)
    drives = True  # nothing else can, meanwhile

    def start(self) -> None:
        self._since, self._wake_calls = self.robot.time, self.robot.operator_input.wake_calls

    def step(self) -> Status:
        if self.robot.operator_input.wake_calls != self._wake_calls:
            return self.succeed("woken")
        if self.at_most is not None and self.robot.time - self._since >= self.at_most:
            return self.succeed("slept its time")
        self.robot.power_manager.is_asleep = True
        return self.stand("asleep")
