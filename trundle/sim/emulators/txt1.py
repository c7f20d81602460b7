"""An emulation of the TXT-1's controller board."""

from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Readings
from trundle.hardware.shipped_devices import Txt1
from trundle.sim.emulators.base import SerialEmulator, emulator

# The payload sizes, in bytes, that each command may have.
_LENGTHS = {0x67: [4], 0x69: [20], 0x6C: [20], 0x6F: [8], 0x6E: [2], 0x70: range(12, 237, 16)}
_FULL_PWM = 24_000  # the PWM value that stands for full output


def _check(body: bytes) -> bytes:
    total = 0
    for high, low in zip(body[::2], body[1::2], strict=False):
        total = (total + 256 * high + low) & 0xFFFF
    if len(body) & 1:
        total ^= body[-1]
    return bytes(divmod(total, 256))


def _numbers(data: bytes, size: int) -> list[int]:
    return [int.from_bytes(data[at : at + size], signed=True) for at in range(0, len(data), size)]


@emulator
class Txt1Emulator(SerialEmulator[Txt1]):
    """The TXT-1's board, which takes velocity commands and sends odometry and voltages.

    `gains` and `estimate` are as the computer last sent them.
    """

    baud, has_own_power = 57_600, True

    def boot(self) -> None:
        self.gains: list[int] = []
        self.estimate: list[int] = []
        self._pose, self._travel = Pose(), list(self.chassis.travel)
        self._velocity_frames = 0
        for rail in self.spec.switched_rails:
            self.chassis.switch_rail(rail, on=False)

    def interpret(self, heard: bytes) -> int:
        if not b"\xfa\xfb".startswith(heard[:2]):
            return 1
        if len(heard) < 3 or len(heard) < (size := heard[2] + 6):
            return 0
        body = heard[3 : size - 2]
        if _check(body) == heard[size - 2 : size] and heard[2] in _LENGTHS.get(body[0], ()):
            self._carry_out(body[0], body[1:])
        return size

    def emit(self, readings: Readings) -> None:
        if self.beats(1.0):
            if self._velocity_frames < 2:
                self.chassis.wheel_speeds = 0.0, 0.0
            self._velocity_frames = 0
        for time in self.beats(0.02):
            before, self._travel = self._travel, self.chassis.travel_at(time)
            speeds = tuple((a - b) / 0.02 for a, b in zip(self._travel, before, strict=True))
            self._pose = self._pose.advance(twist := self.profile.drive.twist(speeds), 0.02)
            self._send(0x68, [*self._pose, *twist], 4)
        if self.beats(0.5) and readings.volts:
            volts = [max(readings.volts[name], 0.0) for name in self.spec.batteries]
            self._send(0x6A, [*volts, 0.0][:2], 2)

    def _carry_out(self, command: int, data: bytes) -> None:
        chassis, regulator = self.chassis, self.body.gear.regulator
        if command == 0x67:
            self._velocity_frames += 1
            wanted = Twist(*(number / 1000 * any(self.gains) for number in _numbers(data, 2)))
            chassis.wheel_speeds = self.profile.drive.wheel_speeds(wanted)
        elif command == 0x69:
            self.estimate = _numbers(data, 4)
            if regulator:
                regulator.hear(Twist(*(number / 1000 for number in self.estimate[3:])))
        elif command == 0x6C:
            throttle = _numbers(data, 4)[0] / _FULL_PWM
            chassis.wheel_speeds = (throttle * self.profile.drive.max_speed,) * 2
        elif command == 0x6F:
            first, second = (number / _FULL_PWM for number in _numbers(data, 4))
            chassis.switches = chassis.switches._replace(servos=(first, second))
        elif command == 0x6E and (rail := self.spec.esc if data[0] else self.spec.atx):
            chassis.switch_rail(rail, on=bool(data[1]))
        elif command == 0x70:
            self.gains = _numbers(data, 4)
            if regulator:
                gains = [number / 1000 for number in self.gains]
                sets = [gains[at : at + 4] for at in range(3, len(gains), 4)]
                regulator.speed_gains, regulator.turn_gains = gains[:3], sets or [[0.0] * 4]
            self.cable.send(bytes.fromhex("FAFB 01 70 3C 703C"))

    def _send(self, command: int, values: list[float], size: int) -> None:
        data = b"".join(int.to_bytes(round(1000 * value) % 256**size, size) for value in values)
        body = bytes([command]) + data
        self.cable.send(bytes([0xFA, 0xFB, len(data)]) + body + _check(body))
