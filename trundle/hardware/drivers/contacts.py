"""Infrared cliff sensors and bumper switches, each on a pin."""

from gpiozero import InputDevice

from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.shipped_devices import BumperPins, CliffPins


@driver
class ContactsDriver(Driver[CliffPins | BumperPins]):
    """The driver of cliff sensors or bumper switches, which polls their pins.

    The pins are pulled up, so with `active: high` a broken wire reads as a drop.
    """

    def connect(self) -> Steps:
        self._inputs = [self.gpio(InputDevice, pin, pull_up=True) for pin in self.spec.pins]
        yield

    def listen(self) -> None:
        on = tuple(bool(one.pin.state) == (self.spec.active == "high") for one in self._inputs)
        self.remark = f"{sum(on)} of {len(on)} triggered"
        if isinstance(self.spec, CliffPins):
            self.post(cliffs=on)
        else:
            self.post(bumpers=on)
