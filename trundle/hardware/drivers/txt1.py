"""The MARHES TXT-1's controller board. It stops by itself when velocity frames cease."""

import math
import struct
from collections.abc import Iterator

from trundle.core.geometry import Pose, Twist, wrap
from trundle.hardware.backend import Switches
from trundle.hardware.drivers.base import Every, Steps, driver
from trundle.hardware.drivers.encoders import Odometer
from trundle.hardware.drivers.serial_line import SerialDriver
from trundle.hardware.shipped_devices import Txt1

VELOCITY, ODOMETRY, ESTIMATE, BATTERIES = 0x67, 0x68, 0x69, 0x6A  # command bytes
ALL_PWM, SWITCH, SPARE_PWM, GAINS = 0x6C, 0x6E, 0x6F, 0x70

_START = b"\xfa\xfb"
_SIZES = {ODOMETRY: 20, BATTERIES: 4, GAINS: 1}  # payload bytes of what the board sends
_ACKNOWLEDGED = (GAINS, b"\x3c")  # the board's reply when it has taken the gains
_FULL_PWM = 24_000  # the value for a servo's full throw
_RESEND_PERIOD = 2.0  # seconds between repeats of settings: a damaged frame is dropped in silence


def checksum(body: bytes) -> bytes:
    """A frame's two check bytes: the sum of the body's 16-bit words, XOR any odd last byte."""
    total = sum(struct.unpack_from(f">{len(body) // 2}H", body)) % 65536
    return int.to_bytes(total ^ (body[-1] if len(body) % 2 else 0), 2)


def frame(command: int, layout: str, *values: float) -> bytes:
    """A frame for the board, with the values rounded and packed by the `struct` codes `layout`."""
    body = struct.pack(f">B{layout}", command, *map(round, values))
    return _START + bytes([len(body) - 1]) + body + checksum(body)


def velocity_frame(twist: Twist) -> bytes:
    """The frame that commands a velocity, which it carries in mm/s and mrad/s."""
    return frame(VELOCITY, "hh", 1000 * twist.linear, 1000 * twist.angular)


def take_messages(received: bytearray) -> Iterator[tuple[int, bytes]]:
    """Yield the command and payload of each sound frame from the board, using up `received`."""
    while (at := received.find(_START)) >= 0:
        del received[:at]
        if len(received) < 4:
            return
        size, command = received[2], received[3]
        if is_known := _SIZES.get(command) == size:  # so a damaged length holds nothing up
            if len(received) < size + 6:
                return
            body = bytes(received[3 : size + 4])
        if is_known and received[size + 4 : size + 6] == checksum(body):
            del received[: size + 6]
            yield command, body[1:]
        else:
            del received[:1]
    del received[:-1]


@driver
class Txt1Driver(SerialDriver[Txt1]):
    """The driver of a TXT-1 board: it sends gains and velocities, and posts travel and volts."""

    wants_status = True

    def connect(self) -> Steps:
        self.open_port()
        stop = velocity_frame(Twist()) + frame(ALL_PWM, "5i", *[0] * 5)
        esc_off = frame(SWITCH, "BB", 1, False) if self.spec.esc else b""
        self.opened.callback(self.port.write, stop + esc_off)
        self._odometer, self._sides = Odometer(self.inbox, 1.0), [0.0, 0.0]
        self._pose: Pose | None = None
        self._switches: Switches | None = None
        self._driving, self._resending = Every(self.profile.dt / 2), Every(_RESEND_PERIOD)
        yield from self.ask(
            stop + self._gains(), lambda reply: _ACKNOWLEDGED in take_messages(reply) or None
        )

    def listen(self) -> None:
        for command, data in take_messages(self.receive()):
            if command == ODOMETRY:
                self._move_to(Pose(*(value / 1000 for value in struct.unpack(">5i", data)[:3])))
            elif command == BATTERIES:
                volts = [millivolts / 1000 for millivolts in struct.unpack(">HH", data)]
                self.remark = f"batteries at {volts[0]:.2f} and {volts[1]:.2f} V"
                self.post(volts=dict(zip(self.spec.batteries, volts, strict=False)))

    def obey(self) -> None:
        if not self._driving.is_due(self.now):
            return
        orders = self.orders
        message = velocity_frame(orders.velocity)  # the heartbeat too
        if orders.status:
            estimate = (*orders.status.pose, *orders.status.velocity)
            message += frame(ESTIMATE, "5i", *(1000 * value for value in estimate))
        if (is_due := self._resending.is_due(self.now)) or orders.switches != self._switches:
            self._switches = orders.switches
            message += self._settings(orders.switches)
        if is_due and not any(orders.velocity):  # a board that has restarted has gains of zero
            message += self._gains()
        self.port.write(message)

    def _gains(self) -> bytes:
        gains = [*self.spec.speed_pid, *(one for row in self.spec.turn_pids for one in row)]
        return frame(GAINS, f"{len(gains)}i", *(1000 * gain for gain in gains))

    def _settings(self, switches: Switches) -> bytes:
        message = frame(SPARE_PWM, "ii", *(_FULL_PWM * share for share in switches.servos))
        for number, rail in enumerate((self.spec.atx, self.spec.esc)):
            if rail:
                message += frame(SWITCH, "BB", number, rail not in switches.rails_off)
        return message

    def _move_to(self, pose: Pose) -> None:
        """Post each side's travel, worked out from the pose that the board reports."""
        before, self._pose = self._pose or pose, pose
        turn = wrap(pose.theta - before.theta)
        heading = before.theta + turn / 2
        ahead = (pose.x - before.x) * math.cos(heading) + (pose.y - before.y) * math.sin(heading)
        steps = self.profile.drive.wheel_speeds(Twist(ahead, turn))
        self._sides = [side + step for side, step in zip(self._sides, steps, strict=True)]
        self.post(wheel_travel=self._odometer.travel_at(self._sides))
