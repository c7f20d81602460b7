"""All that the robot knows of the table that it stands on."""

import numpy as np

from trundle.apps.table.closing import Closure
from trundle.apps.table.corners import Corners, CornerSensors
from trundle.apps.table.laps import Lap
from trundle.apps.table.survey import TableSurvey
from trundle.apps.table.trail import Trail, as_numbers
from trundle.core.kernels import Array
from trundle.perception.keys import PerceptionKeys
from trundle.perception.revisions import enclose, redraw

_LONGEST_STEP = 1.0  # seconds at top speed; an encoder that says more has been reset


class Table:
    """The robot's state on a table: its corner sensors, its lap, its trail and the outline.

    `outline` is in the map frame, where `closure` has put it. `stored` is one from a file or a
    survey, whose place is unknown until it is fitted. `off` is the sensors' latest pattern, and
    `surely_off` leaves out what may be a flicker. `rolled`, in metres, and `has_met_edge` count
    from the last closure.
    """

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        self.sensors = CornerSensors(board.profile)
        self.off = self.surely_off = Corners.NONE
        self.lap: Lap | None = None
        self.survey: TableSurvey | None = None
        self.closure: Closure | None = None
        self.outline: Array | None = None
        self.stored: Array | None = None
        self.fence: Array | None = None  # the outline less a margin
        self.fenced_at: list[float] = []  # the times of the ticks that were kept inside that
        self._travel = board.readings.wheel_travel
        self._begin_trail()
        self._sense()

    @property
    def trail(self) -> Trail:
        """The wheel steps and sensor readings since the last closure."""
        steps, off = np.array(self._steps).reshape(-1, 2), np.array(self._off, bool).reshape(-1, 4)
        drive, sensors = self._board.profile.drive, as_numbers(self.sensors.places)
        return Trail(drive, sensors, self._start, np.array(self._times), steps, off)

    def update(self) -> None:
        """Add this tick to the trail and the lap.

        After a closure, a robot with only dead reckoning also has its pose advanced by the
        corrected wheel sizes.
        """
        board, steps = self._board, self._take_steps()
        self._sense()
        self.rolled += (abs(steps[0]) + abs(steps[1])) / 2
        self.has_met_edge |= bool(self.surely_off)
        if any(steps) or self.off or (self._off and any(self._off[-1])):
            self._times.append(board.time)
            self._steps.append(steps)
            self._off.append(self._reading)
        if self.closure and board.profile.only_reckons:
            self._advance(steps, self.closure.sizes)
            board.pose_filter.move_to(self._pose)
        if self.lap:
            self.lap.follow(board.pose_filter.pose.theta)
        if self.fence is not None and board.fences.enclosure is self.fence:
            self.fenced_at.append(board.time)

    def adopt(self, robot: PerceptionKeys, closure: Closure, outline: Array) -> None:
        """Go on from where the closed loop puts the robot, with wheels of the sizes found."""
        self.closure, self.outline, self.lap, self._pose = closure, outline, None, closure.track.end
        for steps in self._steps[len(closure.times) :]:
            self._advance(steps, closure.sizes)
        if self._board.profile.only_reckons:
            path = robot.map.tracks.path
            since = path[:, 0] >= closure.times[0]
            centres = np.interp(path[since, 0], closure.times, closure.track.centres)
            path[since, 1], path[since, 2] = centres.real, centres.imag
            redraw(robot, self._pose, path, outline)
        enclose(robot, outline)
        self._begin_trail()

    def _begin_trail(self) -> None:
        self._start = self._pose = self._board.pose_filter.pose
        self.rolled, self.has_met_edge = 0.0, False
        self._times: list[float] = []
        self._steps: list[tuple[float, ...]] = []
        self._off: list[tuple[bool, ...]] = []

    def _take_steps(self) -> tuple[float, ...]:
        """Each wheel's travel in metres since the last tick.

        It comes from the raw encoders, because with one wheel stuck the other still turns the body.
        """
        before, now = self._travel, self._board.readings.wheel_travel
        self._travel = now or before
        steps = (now[0] - before[0], now[1] - before[1]) if now and before else (0.0, 0.0)
        is_reset = max(map(abs, steps)) > _LONGEST_STEP * self._board.profile.drive.max_speed
        return (0.0, 0.0) if is_reset else steps

    def _sense(self) -> None:
        self._reading = self._board.readings.cliffs or tuple(self._board.contacts.cliff.sure)
        self.off = self.sensors.pattern(self._reading)
        self.surely_off = self.sensors.pattern(self._board.contacts.cliff.sure)

    def _advance(self, steps: tuple[float, ...], sizes: Array) -> None:
        rolled = self._board.profile.drive.twist(tuple((sizes * steps).tolist()))
        self._pose = self._pose.advance(rolled, 1.0)
