"""All that the robot knows of the table that it stands on."""

from typing import TYPE_CHECKING

import numpy as np

from trundle.core.kernels import Array
from trundle.perception.findings import Finding
from trundle.perception.table.closing import Closure
from trundle.perception.table.corners import Corners, CornerSensors
from trundle.perception.table.laps import Lap
from trundle.perception.table.survey import TableSurvey
from trundle.perception.table.trail import Trail, as_numbers

if TYPE_CHECKING:
    from trundle.perception.beliefs import Beliefs

_LONGEST_STEP = 1.0  # seconds at top speed; an encoder that says more has been reset


class Table(Finding):
    """`outline` lies in the map, where `closure` has put it. `stored` is one from a file, which
    lies anywhere until placed. `off` is the sensors' latest pattern, and `surely_off` leaves out
    what may be a flicker. `rolled` and `has_met_edge` count from the last closure."""

    def __init__(self, beliefs: "Beliefs") -> None:
        super().__init__(beliefs)
        self.sensors = CornerSensors(beliefs.profile)
        self.off = self.surely_off = Corners.NONE
        self.lap: Lap | None = None
        self.survey: TableSurvey | None = None
        self.closure: Closure | None = None
        self.outline: Array | None = None
        self.stored: Array | None = None
        self.fence: Array | None = None  # the outline less a margin
        self.fenced_at: list[float] = []  # the times of the ticks that were kept inside that
        self._travel = beliefs.readings.wheel_travel
        self._begin_trail()
        self._sense()

    @property
    def trail(self) -> Trail:
        """Since the last closure."""
        steps, off = np.array(self._steps).reshape(-1, 2), np.array(self._off, bool).reshape(-1, 4)
        drive, sensors = self.beliefs.profile.drive, as_numbers(self.sensors.places)
        return Trail(drive, sensors, self._start, np.array(self._times), steps, off)

    def update(self) -> None:
        beliefs, steps = self.beliefs, self._take_steps()
        self._sense()
        self.rolled += (abs(steps[0]) + abs(steps[1])) / 2
        self.has_met_edge |= bool(self.surely_off)
        if any(steps) or self.off or (self._off and any(self._off[-1])):
            self._times.append(beliefs.time)
            self._steps.append(steps)
            self._off.append(self._reading)
        if self.closure and beliefs.profile.only_reckons:
            self._advance(steps, self.closure.sizes)
            beliefs.filter.move_to(self._pose)
        if self.lap:
            self.lap.follow(beliefs.filter.pose.theta)
        if self.fence is not None and beliefs.fences.enclosure is self.fence:
            self.fenced_at.append(beliefs.time)

    def adopt(self, closure: Closure, outline: Array) -> None:
        """Go on from where the closed loop puts the robot, with wheels of the sizes found."""
        self.closure, self.outline, self.lap, self._pose = closure, outline, None, closure.track.end
        for steps in self._steps[len(closure.times) :]:
            self._advance(steps, closure.sizes)
        if self.beliefs.profile.only_reckons:
            path = self.beliefs.tracks.path
            since = path[:, 0] >= closure.times[0]
            centres = np.interp(path[since, 0], closure.times, closure.track.centres)
            path[since, 1], path[since, 2] = centres.real, centres.imag
            self.beliefs.redraw(self._pose, path, outline)
        self.beliefs.enclose(outline)
        self._begin_trail()

    def _begin_trail(self) -> None:
        self._start = self._pose = self.beliefs.filter.pose
        self.rolled, self.has_met_edge = 0.0, False
        self._times: list[float] = []
        self._steps: list[tuple[float, ...]] = []
        self._off: list[tuple[bool, ...]] = []

    def _take_steps(self) -> tuple[float, ...]:
        """From the encoders themselves: with one wheel stuck, the other still turns the body."""
        before, now = self._travel, self.beliefs.readings.wheel_travel
        self._travel = now or before
        steps = (now[0] - before[0], now[1] - before[1]) if now and before else (0.0, 0.0)
        is_reset = max(map(abs, steps)) > _LONGEST_STEP * self.beliefs.profile.drive.max_speed
        return (0.0, 0.0) if is_reset else steps

    def _sense(self) -> None:
        self._reading = self.beliefs.readings.cliffs or tuple(self.beliefs.hazards.cliff.sure)
        self.off = self.sensors.pattern(self._reading)
        self.surely_off = self.sensors.pattern(self.beliefs.hazards.cliff.sure)

    def _advance(self, steps: tuple[float, ...], sizes: Array) -> None:
        rolled = self.beliefs.profile.drive.twist(tuple((sizes * steps).tolist()))
        self._pose = self._pose.advance(rolled, 1.0)
