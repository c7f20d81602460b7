"""What is switched by a pin: the vacuum motor, the buzzer, rails, the backup battery."""

from typing import Any

from gpiozero import OutputDevice, PWMOutputDevice

from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.shipped_devices import OutputPins


@driver
class OutputPinsDriver(Driver[OutputPins]):
    """The driver of on/off outputs and a PWM buzzer. All go off when it is closed."""

    period = 0.05

    def connect(self) -> Steps:
        spec, switches = self.spec, self.orders.switches
        self._vacuum = self._switch(spec.vacuum, False)
        self._backup = self._switch(spec.backup, switches.on_backup)
        self._rails = {
            name: self._switch(pin, name not in switches.rails_off)
            for name, pin in spec.rails.items()
        }
        self._buzzer = None if spec.buzzer is None else self.gpio(PWMOutputDevice, spec.buzzer)
        self._tone = 0.0
        yield

    def obey(self) -> None:
        orders = self.orders
        for output, on in ((self._vacuum, orders.brush), (self._backup, orders.switches.on_backup)):
            if output:
                output.value = on
        for name, rail in self._rails.items():
            rail.value = name not in orders.switches.rails_off
        if self._buzzer and orders.tone != self._tone:
            self._tone = orders.tone
            self._buzzer.frequency = round(orders.tone) or self._buzzer.frequency
            self._buzzer.value = 0.5 if orders.tone else 0.0

    def _switch(self, pin: int | None, on: bool) -> Any:
        if pin is None:
            return None
        output = self.gpio(OutputDevice, pin, initial_value=on)
        self.opened.callback(output.off)
        return output
