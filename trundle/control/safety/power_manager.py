"""The power manager: rail and battery pack switches, and the undervoltage cut-off."""

from trundle.hardware.backend import Command, Switches
from trundle.hardware.power import BACKUP, MAIN, Power
from trundle.perception.battery import BatteryState

_USABLE = 0.05  # state of charge: a pack with less is not worth switching to


class PowerManager:
    """Holds the power switches as they were set, and overrules them to protect the battery.

    It sits under the tree, as the guard does. `is_cut_off` means that no pack is left. `is_asleep`
    holds for one tick, as a request does. Either switches every rail off.
    """

    def __init__(self, power: Power | None, battery: BatteryState) -> None:
        self._battery, self._power = battery, power
        self.switches = Switches()
        self._spent: set[str] = set()
        self.is_cut_off = self.is_asleep = False

    def set_rails_off(self, rails: frozenset[str]) -> None:
        """Switch these rails off and all others on, until they are set again."""
        self.switches = self.switches._replace(rails_off=rails)

    def use_pack(self, backup: bool) -> bool:
        """Switch to the backup or the main pack. Returns False if that pack is flat or missing."""
        pack, power = BACKUP if backup else MAIN, self._power
        volts = self._battery.volts.get(pack, 0.0)
        if not power or pack in self._spent or power.charge_at(volts) < _USABLE:
            return backup == self.switches.on_backup and pack not in self._spent
        self.switches = self.switches._replace(on_backup=backup)
        return True

    def protect(self) -> None:
        """Switch from a flat pack to the other, or cut off if there is no other."""
        if self._battery.on_charger:
            self._spent.clear()
        if not self._battery.is_flat:
            return
        on_backup = self.switches.on_backup
        self._spent.add(BACKUP if on_backup else MAIN)  # at rest it will look better than it is
        self.is_cut_off = not self.use_pack(not on_backup)

    def added_to(self, command: Command) -> Command:
        """The command with the switch settings added, if the robot has switched power."""
        if not self._power:
            return command
        switches = self.switches
        if self.is_asleep or self.is_cut_off:
            switches = switches._replace(rails_off=frozenset(self._power.rails))
        return command._replace(switches=switches)
