"""Roomba 600 and Create 2, by the Open Interface."""

import math
import struct
from typing import NamedTuple

from gpiozero import DigitalOutputDevice

from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM, BatteryReading
from trundle.hardware.drivers.base import Every, Steps, driver
from trundle.hardware.drivers.encoders import Odometer
from trundle.hardware.drivers.serial_line import SerialDriver, take_frames
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.shipped_devices import Roomba

# Opcodes.
START, SAFE, FULL, BRUSHES, DRIVE_DIRECT, STREAM, PAUSE = 128, 131, 132, 144, 145, 148, 150
PASSIVE_MODE, SAFE_MODE, FULL_MODE = 1, 2, 3

_ENTER = {PASSIVE_MODE: START, SAFE_MODE: SAFE, FULL_MODE: FULL}
_FULL_POWER = 127  # not by opcode 138, whose 7 for all brushes reads as Reset after a lost byte
_FRAME_PERIOD = 0.015  # seconds between frames of the sensor stream
_SPEED_STEP = 28.5  # mm/s; the wheels' speeds come in steps of this
_WAKING_PERIOD, _PULSE = 60.0, 1.0  # seconds between keep-awake pulses, and of each
_LONGEST_COMMAND = 257  # bytes
_BRUSH_PERIOD = 0.25  # seconds between repeats of the brush command
_CRITICAL = ("contacts", "charge", "capacity", "sources", "mode")  # these need two equal frames


class Packets(NamedTuple):
    """The raw sensor packets of one stream frame. `left` and `right` are encoder counts."""

    contacts: int
    cliff_left: int
    cliff_front_left: int
    cliff_front_right: int
    cliff_right: int
    dirt: int
    infrared: int
    charging: int
    charge: int
    capacity: int
    sources: int
    mode: int
    left: int
    right: int


# Each packet's id and `struct` code, in the order of `Packets`.
_FORMATS = dict(
    zip((7, 9, 10, 11, 12, 15, 17, 21, 25, 26, 34, 35, 43, 44), "BBBBBBBBHHBBhh", strict=True)
)
_FRAME = struct.Struct(">xx" + "".join(f"B{code}" for code in _FORMATS.values()) + "x")


def adds_up(frame: bytes) -> bool:
    """Whether a stream frame's checksum is right."""
    return sum(frame) % 256 == 0


def _is_ours(frame: bytes) -> bool:
    return adds_up(frame) and _FRAME.unpack(frame)[::2] == tuple(_FORMATS)


def dock_beams(character: int, red_on_left: bool) -> int:
    """The beam bits, such as `LEFT_BEAM`, for an infrared character; 0 if it is not a dock's."""
    if character & 0xF2 == 160:
        field = character & 1
    elif character & 0xF1 == 240:  # an older dock
        field = character & 2
    else:
        return 0
    red, green = (LEFT_BEAM, RIGHT_BEAM) if red_on_left else (RIGHT_BEAM, LEFT_BEAM)
    return red * bool(character & 8) | green * bool(character & 4) | NEAR_FIELD * bool(field)


@driver
class RoombaDriver(SerialDriver[Roomba]):
    """The driver of a Roomba: it streams the sensors, drives, picks the mode and keeps it awake."""

    def connect(self) -> Steps:
        self.open_port()
        self.opened.callback(self.port.write, self.spec.parking + bytes([PAUSE, 0]))
        self._odometer = Odometer(self.inbox, self.profile.drive.metres_per_count, bits=16)
        self._driving = Every(self.profile.dt / 2)
        self._brushing, self._brush = Every(_BRUSH_PERIOD), False
        self._packets: Packets | None = None
        self._last_frames: tuple[Packets, Packets] | None = None  # as it came, and as accepted
        self._stamp, self._lowest_mode, self._owed = -math.inf, SAFE_MODE, [0.0, 0.0]
        self._brc = None
        if self.spec.brc is not None:
            self._brc = self.gpio(DigitalOutputDevice, self.spec.brc, active_high=False)
        self._pulsed_at = self.now
        # The zeros finish any command that was cut short, however long it claimed to be.
        request = [*bytes(_LONGEST_COMMAND), START, STREAM, len(_FORMATS), *_FORMATS]
        if self._brc:
            self._brc.on()
        yield from self.ask(bytes(request), lambda _: self._newest(), wait=0.2)

    def listen(self) -> None:
        self.receive()
        if packets := self._newest():
            self._packets, self._lowest_mode = packets, min(self._lowest_mode, packets.mode)

    def obey(self) -> None:
        if self._packets is None or not self._driving.is_due(self.now):
            return
        if self.now - self._pulsed_at > _WAKING_PERIOD:
            self._pulsed_at = self.now
        is_pulsing = self.now - self._pulsed_at < _PULSE
        if self._brc:
            self._brc.value = is_pulsing
        wanted = self._mode_wanted(self._packets, must_stir=is_pulsing and not self._brc)
        # Some units count one too high. Passive, in which every connection starts, shows which.
        mode = self._packets.mode - (self._lowest_mode > PASSIVE_MODE)
        message = bytes([_ENTER[wanted]]) if mode != wanted else b""
        if wanted != PASSIVE_MODE:
            left, right = self._speeds()
            message += struct.pack(">Bhh", DRIVE_DIRECT, right, left)
            # Not on every tick: commands have no checksum, and each byte may turn into another.
            is_news = mode != wanted or self.orders.brush != self._brush
            if self._brushing.is_due(self.now) or is_news:
                self._brush = self.orders.brush
                message += bytes([BRUSHES, *[_FULL_POWER * self._brush] * 3])
        if message:
            self.port.write(message)

    def silence(self) -> DeviceError:
        trouble = super().silence()
        return DeviceError(trouble.problem, f"press CLEAN to wake it; {trouble.remedy}")

    def _mode_wanted(self, packets: Packets, must_stir: bool) -> int:
        """The mode to be in: Safe, or Passive on the dock, but Full to leave a dock or an edge."""
        velocity = self.orders.velocity
        if packets.sources:
            return FULL_MODE if any(velocity) or must_stir else PASSIVE_MODE
        return FULL_MODE if any(packets[1:5]) and velocity.linear <= 0 else SAFE_MODE

    def _speeds(self) -> list[int]:
        """The left and right wheel speeds to send, in mm/s.

        The wheels know only coarse steps, so what rounding loses is made up in the next tick.
        """
        speeds = []
        for side, speed in enumerate(self.profile.drive.wheel_speeds(self.orders.velocity)):
            wanted = min(max(1000 * speed, -470), 470) / _SPEED_STEP + self._owed[side]
            steps = round(wanted) if speed else 0
            self._owed[side] = wanted - steps if speed else 0.0
            # One over, so that after a lost byte no speed reads as Seek Dock.
            speeds.append(round(math.copysign(math.ceil(abs(steps) * _SPEED_STEP) + 1, steps)))
            speeds[-1] *= bool(steps)
        return speeds

    def _newest(self) -> Packets | None:
        """Post every frame that has come, and return the last."""
        packets, start = None, bytes([19, _FRAME.size - 3])
        for frame in take_frames(self.received, start, _FRAME.size, _is_ours):
            self._stamp = min(self._stamp + _FRAME_PERIOD, self.now)
            self._post(packets := self._confirmed(Packets(*_FRAME.unpack(frame)[1::2])))
        if packets:
            # Frames leave on a steady beat, which dates them better than their arrival does.
            self._stamp = max(self._stamp, self.now - _FRAME_PERIOD)
            travel = self._odometer.travel_at((packets.left, packets.right))
            self.post(at=self._stamp, wheel_travel=travel)
        return packets

    def _confirmed(self, packets: Packets) -> Packets:
        """The packets, with a change in a critical field held back until two frames agree.

        One frame is not enough, as two flipped bits can cancel in the checksum.
        """
        last, accepted = self._last_frames or (packets, packets)
        changed = (name for name in _CRITICAL if getattr(packets, name) != getattr(last, name))
        accepted = packets._replace(**{name: getattr(accepted, name) for name in changed})
        self._last_frames = packets, accepted
        return accepted

    def _post(self, packets: Packets) -> None:
        charge = min(packets.charge / max(packets.capacity, 1), 1.0)
        self.remark = f"battery {charge:.0%}" + ", charging fault" * (packets.charging == 5)
        self.post(
            bumpers=(bool(packets.contacts & 2), bool(packets.contacts & 1)),
            lifted=bool(packets.contacts & 12),
            cliffs=tuple(map(bool, packets[1:5])),
            dirt=packets.dirt / 255,
            dock_beams=dock_beams(packets.infrared, self.spec.red_buoy == "left"),
            battery=BatteryReading(charge, on_charger=bool(packets.sources)),
        )
