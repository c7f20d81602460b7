"""A serial driver and its emulator: an Arduino that has the motors, the lid and the CO2 sensor.

Both sides send lines of text:

    to the board     D left right    wheel speeds, in m/s
                     L opening       from 0 to 1
    from the board   S left right charge lid    wheel travel in metres, then two shares of 1
                     C ppm
"""

import trundle


class PorterBoard(trundle.SerialDevice):
    """Listed in a profile as `driver: porter_board`, with a `port`."""

    roles = ("drive", "wheels", "battery", "co2", "lid")
    stop_message = b"\nD 0 0\n"  # the watchdog sends this if Trundle stalls or dies


@trundle.driver
class PorterBoardDriver(trundle.SerialDriver[PorterBoard]):
    """It never waits. After any exception, or half a second of silence, Trundle connects again."""

    period = 0.02

    def connect(self):
        self.open_port()
        self.opened.callback(self.port.write, self.spec.stop_message)
        yield

    def listen(self) -> None:
        for line in self.lines():
            match numbers_in(line):
                case "S", [left, right, charge, lid]:
                    battery = trundle.BatteryReading(charge, on_charger=False)
                    self.post(wheel_travel=(left, right), battery=battery, lid=lid)
                case "C", [ppm]:
                    self.post(co2=ppm)

    def obey(self) -> None:
        left, right = self.profile.drive.wheel_speeds(self.orders.velocity)
        self.port.write(b"D %.3f %.3f\nL %.2f\n" % (left, right, self.orders.actuators["lid"]))


@trundle.emulator
class PorterBoardEmulator(trundle.SerialEmulator[PorterBoard]):
    """The board's firmware, between a pseudo-terminal and the simulated robot."""

    def interpret(self, heard: bytes) -> int:
        line, is_whole, _ = heard.partition(b"\n")
        if not is_whole:
            return 0
        match numbers_in(line):
            case "D", [left, right]:
                self.chassis.wheel_speeds = left, right
            case "L", [opening]:
                self.chassis.actuators["lid"] = opening
        return len(line) + 1

    def emit(self, readings: trundle.Readings) -> None:
        state = *self.chassis.travel, readings.battery.charge, readings.get("lid")
        self.cable.send(b"S %.4f %.4f %.3f %.2f\n" % state)
        if (ppm := readings.get("co2")) is not None:
            self.cable.send(b"C %.0f\n" % ppm)


def numbers_in(line: bytes) -> tuple[str, list[float]]:
    """A line's letter and its numbers. A damaged line has no letter."""
    try:
        letter, *numbers = line.decode().split()
        return letter, [float(number) for number in numbers]
    except ValueError:
        return "", []
