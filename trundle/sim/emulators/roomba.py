"""An emulated Roomba 600, with its modes and its quirks."""

import math

from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM, Readings
from trundle.hardware.shipped_devices import Roomba
from trundle.sim.emulators.base import SerialEmulator, emulator

OFF, PASSIVE, SAFE, FULL = range(4)

_MODES = {128: PASSIVE, 131: SAFE, 132: FULL, 135: PASSIVE, 143: PASSIVE, 173: OFF}  # by opcode
_ARGUMENTS = {138: 1, 142: 1, 144: 3, 145: 4, 150: 1}  # bytes that follow each opcode
_TAKE_A_LIST = (148, 149)  # opcodes that are followed by a count and that many packet ids
_WIDE_PACKETS = {19, 20, 22, 23, 25, 26, 28, 29, 30, 31, 43, 44, *range(46, 52)}  # of two bytes
_LONGEST_FRAME = 172  # bytes of data; a stream's frame is cut off there
_SPEED_STEP, _TOP_SPEED = 28.5, 500  # mm/s
_CAPACITY = 2696  # mAh
_IDLE_SECONDS, _RESET_SECONDS = 300.0, 2.0  # in passive mode until it sleeps; to reboot
_BANNER = b"bl-start\r\nSTR730\r\nRoomba by iRobot!\r\nbattery-current-zero 257\r\n"


@emulator
class RoombaEmulator(SerialEmulator[Roomba]):
    """A Roomba that speaks the Open Interface: modes, driving, sensor streams and sleep."""

    has_own_power = True

    def fit(self) -> None:
        self.mode_error = int(self.rng.random() < 0.3)  # some units count one too high
        self.packets: dict[int, int] = {}
        self._booted_at = -math.inf

    def boot(self) -> None:
        self.is_asleep, self._stirred_at, self._was_pulled = False, self.now, False
        self._counts = self.rng.uniform(30_000, 32_000, 2).tolist()  # soon to wrap
        self._signs = [1.0, 1.0]
        self._stream: bytes = b""
        self._is_paused = False
        self._enter(OFF)

    def interpret(self, heard: bytes) -> int:
        if self.is_asleep or self.now < self._booted_at:
            return len(heard)
        opcode, size = heard[0], 1 + _ARGUMENTS.get(heard[0], 0)
        if opcode in _TAKE_A_LIST:
            size = 2 + sum(heard[1:2])
        if self.mode == OFF and opcode not in (128, 7):
            return 1
        if len(heard) < size:  # a command that was cut short swallows what follows
            return 0
        self._carry_out(opcode, heard[1:size])
        return size

    def emit(self, readings: Readings) -> None:
        self._mind_safety(readings)
        self._mind_sleep()
        self._sense(readings)
        before, counts = self.chassis.last_travel, self._counts
        for time in self.beats(0.015):
            self._count(counts, before, self.chassis.travel_at(time))
            if self._stream and not self._is_paused:
                data = b"".join(bytes([one]) + self._packet(one) for one in self._stream)
                frame = bytes([19, min(len(data), 255)]) + data[:_LONGEST_FRAME]
                self.cable.send(frame + bytes([-sum(frame) & 0xFF]))
        self._counts = self._count(counts, before, list(self.chassis.travel))

    def _carry_out(self, opcode: int, arguments: bytes) -> None:
        if opcode == 7:
            self.boot()
            self._booted_at = self.now + _RESET_SECONDS
            self.cable.send(_BANNER)
        elif opcode in _MODES:
            self._enter(_MODES[opcode])
        elif opcode in (142, 149):
            self.cable.send(b"".join(map(self._packet, arguments[opcode == 149 :])))
        elif opcode == 148:
            self._stream, self._is_paused = arguments[1:], False
        elif opcode == 150:
            self._is_paused = not arguments[0]
        elif self.mode >= SAFE and opcode == 145:
            self._drive(*(int.from_bytes(arguments[at : at + 2], signed=True) for at in (2, 0)))
        elif self.mode >= SAFE and opcode in (138, 144):
            self.chassis.brush = bool(arguments[0] & 4 if opcode == 138 else arguments[0])

    def _enter(self, mode: int) -> None:
        self.mode = mode
        self.body.accepts_charge = mode < SAFE
        if mode < SAFE:
            self.chassis.wheel_speeds, self.chassis.brush = (0.0, 0.0), False
        if mode == OFF:
            self._stream = b""

    def _drive(self, *wanted: int) -> None:
        steps = [int(min(max(speed, -_TOP_SPEED), _TOP_SPEED) / _SPEED_STEP) for speed in wanted]
        self.chassis.wheel_speeds = tuple(step * _SPEED_STEP / 1000 for step in steps)
        pairs = zip(steps, self._signs, strict=True)
        self._signs = [math.copysign(1, step) if step else sign for step, sign in pairs]

    def _mind_safety(self, readings: Readings) -> None:
        linear, angular = self.chassis.command.velocity
        is_tight = abs(linear) < abs(angular) * self.profile.body.radius
        at_risk = any(readings.cliffs or ()) and (linear > 0 or (linear < 0 and is_tight))
        if self.mode == SAFE and (at_risk or readings.lifted or self.body.on_charger):
            self._enter(PASSIVE)

    def _mind_sleep(self) -> None:
        is_pulled = self.is_plugged and not self.board.level(self.spec.brc, floating=1.0)
        if self.is_asleep and is_pulled and not self._was_pulled:
            self.is_asleep = self.rng.random() < 0.5  # waking is unreliable
        self._was_pulled = is_pulled
        if is_pulled or self.mode != PASSIVE:
            self._stirred_at = self.now
        if self.now - self._stirred_at > _IDLE_SECONDS:
            self.is_asleep = True
            self._enter(OFF)

    def _count(self, counts: list[float], since: tuple[float, ...], to: list[float]) -> list[float]:
        """Set the encoder packets for that travel, and return the unrounded counts.

        The encoders cannot tell which way they turn, and count the way that was ordered.
        """
        counted = [
            count + sign * abs(end - start) / self.profile.drive.metres_per_count
            for count, sign, start, end in zip(counts, self._signs, since, to, strict=True)
        ]
        self.packets[43], self.packets[44] = map(math.floor, counted)
        return counted

    def _sense(self, readings: Readings) -> None:
        left, right = readings.bumpers or (False, False)
        beams, charge = readings.dock_beams or 0, self.body.charge
        buoys = {NEAR_FIELD: 1, RIGHT_BEAM: 4, LEFT_BEAM: 8}
        self.packets |= dict(zip(range(9, 13), readings.cliffs or (), strict=False))
        self.packets |= {
            7: right + 2 * left + 12 * readings.lifted,
            15: round(255 * (readings.dirt or 0.0)),
            17: beams and 160 + sum(value for beam, value in buoys.items() if beams & beam),
            21: self.body.is_charging * (2 if charge < 1 else 3),
            22: round(13_000 + 3500 * charge),
            25: math.floor(_CAPACITY * charge),
            26: _CAPACITY,
            34: 2 * self.body.on_charger,
            35: self.mode + self.mode_error,
        }

    def _packet(self, number: int) -> bytes:
        size = 2 if number in _WIDE_PACKETS else 1
        return int.to_bytes(self.packets.get(number, 0) % 256**size, size)
