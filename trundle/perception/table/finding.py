"""All that the robot knows of the table that it stands on."""

from typing import TYPE_CHECKING

import numpy as np

from trundle.geometry import Pose, Twist
from trundle.kernels import Array
from trundle.perception.findings import Finding
from trundle.perception.table.closing import Closure
from trundle.perception.table.corners import Corners, CornerSensors
from trundle.perception.table.laps import Lap
from trundle.perception.table.survey import Survey
from trundle.perception.table.trail import Trail, as_numbers

if TYPE_CHECKING:
    from trundle.perception.beliefs import Beliefs


class Table(Finding):
    """`outline` lies in the map. `stored` is one from a file, which lies anywhere until placed.
    `off` is the sensors' latest pattern, and `surely_off` leaves out what may be a flicker."""

    def __init__(self, beliefs: "Beliefs") -> None:
        super().__init__(beliefs)
        self.sensors = CornerSensors(beliefs.profile)
        self.off = self.surely_off = Corners.NONE
        self.lap: Lap | None = None
        self.survey: Survey | None = None
        self.outline: Array | None = None
        self.stored: Array | None = None
        self.wheel_sizes: Array | None = None
        self._pose = beliefs.filter.pose
        self._begin_trail()
        self._sense()

    @property
    def trail(self) -> Trail:
        """Since the loop was last closed."""
        steps, off = np.array(self._steps).reshape(-1, 2), np.array(self._off, bool).reshape(-1, 4)
        drive, sensors = self.beliefs.profile.drive, as_numbers(self.sensors.places)
        return Trail(drive, sensors, self._start, steps, off)

    def update(self) -> None:
        beliefs = self.beliefs
        self._sense()
        steps = beliefs.profile.drive.wheel_speeds(beliefs.wheels.counted or Twist())
        if any(steps) or self.off:
            self._steps.append(steps)
            self._off.append(self._reading)
        if self.wheel_sizes is not None and beliefs.profile.only_reckons:
            self._advance(steps, self.wheel_sizes)
            beliefs.filter.move_to(self._pose)
        if self.lap:
            self.lap.follow(beliefs.filter.pose.theta)

    def adopt(self, closure: Closure, outline: Array) -> None:
        """Go on from where the closed loop puts the robot, with wheels of the sizes found."""
        beliefs, self.outline = self.beliefs, outline
        self.wheel_sizes, self._pose, self.lap = closure.sizes, closure.track.end, None
        for steps in self._steps[len(closure.track.centres) :]:
            self._advance(steps, closure.sizes)
        if beliefs.profile.only_reckons:
            moved = beliefs.hazards.shift(self._pose.compose(beliefs.filter.pose.inverse()))
            beliefs.clearance.refresh_near(moved, beliefs.hazards.points)
            beliefs.filter.move_to(self._pose)
        self._begin_trail()

    def _begin_trail(self) -> None:
        self._start: Pose = self.beliefs.filter.pose
        self._steps: list[tuple[float, ...]] = []
        self._off: list[tuple[bool, ...]] = []

    def _sense(self) -> None:
        self._reading = self.beliefs.readings.cliffs or tuple(self.beliefs.hazards.cliff.sure)
        self.off = self.sensors.pattern(self._reading)
        self.surely_off = self.sensors.pattern(self.beliefs.hazards.cliff.sure)

    def _advance(self, steps: tuple[float, ...], sizes: Array) -> None:
        rolled = self.beliefs.profile.drive.twist(tuple((sizes * steps).tolist()))
        self._pose = self._pose.advance(rolled, 1.0)
