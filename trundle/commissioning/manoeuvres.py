"""Driving a robot without a mission, under the guard, and keeping what its sensors say."""

from collections.abc import Callable
from dataclasses import dataclass, field

from trundle.control.following.progress import ProgressWatch
from trundle.control.keys import VelocityRequest
from trundle.control.safety.guard import Guard
from trundle.core.geometry import Twist
from trundle.hardware.backend import Backend, Command, Readings
from trundle.perception.pipeline import Perception

_PATIENCE = 15.0  # seconds to wait for the sensors to be ready
_SETTLING_SECONDS = 1.5  # for the robot to come to rest after a move


class CalibrationError(Exception):
    """A measurement that failed, or whose result is implausible."""


@dataclass
class Stretch:
    """What the encoders and the gyro measured during one manoeuvre, from rest to rest."""

    sides: tuple[float, ...] = (0.0, 0.0)  # metres of wheel travel, left and right
    turn: float = 0.0  # radians, counter-clockwise
    readings: list[Readings] = field(default_factory=list)


class Manoeuvres:
    """The moves that calibration needs, run through perception and the guard with no tree."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._perception = backend, Perception(backend.profile)
        self._board = self._perception.blackboard
        self._guard, self._command = Guard(self._perception), Command()
        self._travel: tuple[float, ...] = (0.0, 0.0)

    def stand(self, seconds: float) -> Stretch:
        """Stand still for that long, once the sensors are ready, and return what they measured."""
        self._get_ready()
        end = self._board.time + seconds
        return self._hold(Twist(), lambda _: self._board.time >= end, Stretch())

    def drive(self, twist: Twist, distance: float) -> Stretch:
        """Drive at `twist` until the faster side has counted `distance` metres, then stop."""
        self._get_ready()
        watch = ProgressWatch()

        def is_done(stretch: Stretch) -> bool:
            counted = max(map(abs, stretch.sides))
            if watch.is_stuck(counted, self._backend.profile.dt):
                raise CalibrationError(self._guard.veto or "the encoders count nothing")
            return counted >= distance

        stretch = self._hold(twist, is_done, Stretch())
        end = self._board.time + _SETTLING_SECONDS
        return self._hold(Twist(), lambda _: self._board.time >= end, stretch)

    def _get_ready(self) -> None:
        self._tick(Twist())  # the clock has run on while a person answered
        deadline = self._board.time + _PATIENCE
        while self._board.waiting_for:
            if self._board.time > deadline:
                raise CalibrationError(f"waited in vain for {self._board.waiting_for}")
            self._tick(Twist())

    def _hold(self, twist: Twist, is_done: Callable[[Stretch], bool], stretch: Stretch) -> Stretch:
        board, bias = self._board, self._board.pose_filter.gyro_bias
        while not is_done(stretch):
            then, before = board.time, self._travel
            stretch.readings.append(readings := self._tick(twist))
            moved = zip(stretch.sides, self._travel, before, strict=True)
            stretch.sides = tuple(side + now - was for side, now, was in moved)
            rate = readings.turn_rate
            stretch.turn += (board.time - then) * (
                board.pose_filter.velocity.angular if rate is None else rate - bias
            )
        return stretch

    def _tick(self, twist: Twist) -> Readings:
        self._perception.update(readings := self._backend.read(), self._command)
        self._travel = readings.wheel_travel or self._travel
        self._command = self._guard.check(VelocityRequest(twist))
        self._backend.write(self._command)
        return readings
