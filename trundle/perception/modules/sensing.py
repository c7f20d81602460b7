"""Modules for the sensors and the body: what has been read, and whether the robot may move."""

import math

from trundle.core.modules import Ports, module
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile, published_keys
from trundle.hardware.sensors import Sonars
from trundle.perception.battery import BatteryState
from trundle.perception.contacts import Contacts
from trundle.perception.echoes import Echoes
from trundle.perception.estimation.wheels import Wheels
from trundle.perception.health import SensorHealth
from trundle.perception.keys import PerceptionModule

_SETTLING_SECONDS = 0.6  # after being put down: time for a whole scan from the floor


@module
class SensorScreening(PerceptionModule):
    """Drops readings that cannot be trusted, and publishes each sensor's newest sound one."""

    reads = ("raw_readings", "command")
    writes = ("readings", "silent_sensor", "unpowered", "time", "dt", "clock")

    @classmethod
    def ports(cls, profile: Profile | None) -> Ports:
        """The module's keys, including one for each sensor and actuator that the robot has."""
        return Ports(cls.reads, (*cls.writes, *published_keys(profile)))

    def setup(self) -> None:
        self._health = SensorHealth(self.profile)
        self._published = ("clock", *published_keys(self.profile))
        board = self.blackboard
        board.readings, board.silent_sensor = Readings(0.0), self._health.silent
        board.unpowered = frozenset()

    def update(self) -> None:
        board, power = self.blackboard, self.profile.power
        if power and (switches := board.command.switches):
            board.unpowered = power.unpowered(switches.rails_off)
        board.readings = readings = self._health.screen(board.raw_readings, board.unpowered)
        board.silent_sensor = self._health.silent
        board.time, board.dt = readings.time, readings.time - board.time
        for key in self._published:
            if (reading := readings.get(key)) is not None:
                setattr(board, key, reading)


@module
class BatteryMonitor(PerceptionModule):
    """Estimates the state of charge, from a gauge or from voltages under load."""

    reads = ("readings", "command")
    reads_previous = ("velocity",)
    writes = ("battery_state", "battery", "docked", "volts")

    def setup(self) -> None:
        self.blackboard.battery_state = self._state = BatteryState(self.profile)

    def update(self) -> None:
        board, state = self.blackboard, self._state
        state.update(board.readings, board.command, board.velocity)
        board.battery, board.docked, board.volts = state.charge, state.on_charger, state.volts


@module
class WheelOdometry(PerceptionModule):
    """Turns encoder counts into travel, and notices a wheel that is driven and does not turn."""

    reads = ("readings", "command")
    writes = ("wheels",)

    def setup(self) -> None:
        self.blackboard.wheels = self._wheels = Wheels(self.profile.drive)

    def update(self) -> None:
        self._wheels.update(self.blackboard.readings, self.blackboard.command.velocity)


@module
class ContactSensing(PerceptionModule):
    """Debounces the cliff sensors and the bumpers."""

    reads = ("readings",)
    writes = ("contacts", "cliff", "bump")

    def setup(self) -> None:
        self.blackboard.contacts = self._contacts = Contacts(self.profile)

    def update(self) -> None:
        board, contacts = self.blackboard, self._contacts
        if not (readings := board.readings).lifted:
            contacts.update(readings)
            board.cliff, board.bump = contacts.cliff.bearing, contacts.bump.bearing


@module
class EchoTracking(PerceptionModule):
    """Keeps each sonar's last range, and the arc on the map that its echo may have come from."""

    reads = ("readings", "prediction")
    writes = ("echoes", "sonars")
    needs = ("sonar",)

    def setup(self) -> None:
        sonars = self.profile.sensor(Sonars)
        assert sonars
        self.blackboard.echoes = self._echoes = Echoes(sonars)
        self.blackboard.sonars = self._echoes.ranges

    def update(self) -> None:
        board = self.blackboard
        if board.readings.sonars and not board.readings.lifted:
            self._echoes.update(board.readings, *board.prediction)
            board.sonars = self._echoes.ranges


@module
class Readiness(PerceptionModule):
    """Says what must come before the robot may move. Until then the tree does not tick."""

    reads = (
        "readings", "silent_sensor", "localiser", "pose_filter", "scan_buffer", "map", "keep_out",
    )  # fmt: skip
    writes = ("waiting_for",)

    def setup(self) -> None:
        self._lifted_at, self._has_lidar = -math.inf, "lidar" in self.profile.capabilities
        self.update()

    def update(self) -> None:
        if (readings := self.blackboard.readings).lifted:
            self._lifted_at = readings.time
        is_carried = readings.time - self._lifted_at < _SETTLING_SECONDS
        self.blackboard.waiting_for = (
            "someone to put the robot down" if is_carried else self._lack()
        )

    def _lack(self) -> str | None:
        board, localiser = self.blackboard, self.blackboard.localiser
        if silent := board.silent_sensor:
            return f"a sound reading from the {silent}"
        if localiser.is_in_doubt:
            return "a scan that fits the map"
        if board.map.memory and localiser.is_lost and not self._has_lidar:
            return "someone to put the robot on its dock, by which it knows where it is"
        if board.map.memory and self._has_lidar and board.scan_buffer.last_view is None:
            return "a first scan"
        if board.keep_out and not localiser.is_lost:
            return f"someone to take the robot out of {board.keep_out}"
        return None if board.pose_filter.is_calibrated else "the gyro to settle"
