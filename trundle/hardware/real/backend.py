"""Drivers as a backend. Subclasses say how time passes."""

from functools import partial

from trundle.hardware.backend import Backend, Command, RobotStatus
from trundle.hardware.drivers.base import DRIVERS, Orders
from trundle.hardware.profile import Profile
from trundle.hardware.real.inbox import Inbox
from trundle.hardware.real.link import Link
from trundle.hardware.real.wiring import Wiring


class DeviceBackend(Backend):
    """A backend made of the profile's devices, with a `Link` to each.

    Readings gather in `inbox`, and the last command is kept as `orders`.
    """

    def __init__(self, profile: Profile, wiring: Wiring) -> None:
        super().__init__(profile)
        self.inbox, self.orders = Inbox(), Orders().halted(profile)
        self.links = [
            Link(spec.label, partial(DRIVERS[spec.driver], spec, profile, wiring, self.inbox))
            for spec in profile.devices
        ]
        self.wants_status = any(link.driver.wants_status for link in self.links)

    def tell(self, status: RobotStatus) -> None:
        self.orders = self.orders._replace(status=status)

    def write(self, command: Command) -> None:
        switches = command.switches or self.orders.switches
        if self.profile.power and switches != self.orders.switches:
            unpowered = self.profile.power.unpowered(switches.rails_off)
            for link, spec in zip(self.links, self.profile.devices, strict=True):
                link.expect_silence(not unpowered.isdisjoint(spec.roles))
        actuators = self.profile.setpoints(self.orders.actuators, command.actuators)
        self.orders = Orders(*command[:3], switches, self.orders.status, actuators)
