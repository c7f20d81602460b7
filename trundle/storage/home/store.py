"""Keeps a home's folder up to date while a run goes on, and the run up to date with home.yaml."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from trundle.core.errors import InputError
from trundle.core.formats.files import is_file, write_file
from trundle.core.geometry import Pose
from trundle.perception.home.arranging import arranged
from trundle.perception.home.memory import Memory
from trundle.perception.home.remembering import memory_of
from trundle.perception.revisions import mark
from trundle.storage.home.folder import HomeFolder, PastRun
from trundle.storage.home.picture import picture_of
from trundle.trees.run import Run

SAVE_PERIOD = 6.0  # seconds of the robot's time; the writing itself may take a few more
JOB_LIFETIME = 12 * 3600.0  # seconds; floor that was cleaned longer ago is cleaned again
# Seconds: between saves while nothing changes, and between checks of home.yaml.
_RESTING_SAVE_PERIOD, _LOOK_PERIOD = 600.0, 0.5
_PLACE_STEP = 0.35  # metres that the robot moves before its pose is saved again

_log = logging.getLogger(__name__)


class HomeStore(ExitStack):
    """A run's link to its home folder, which stays locked until this is closed.

    `trouble` is the error of the last save, if that failed.
    """

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.folder = HomeFolder(path)
        with ExitStack() as undoing:
            undoing.enter_context(self.folder.claimed())
            self._edition = self._edition_now()
            self.markings, self._runs = self.folder.markings(), self.folder.runs()
            self.memory = _without_stale_job(self.folder.memory())
            self.push(undoing.pop_all())
        self.trouble: InputError | None = None
        self._began = datetime.now().astimezone().isoformat(timespec="seconds")
        self._writer = self.enter_context(ThreadPoolExecutor(max_workers=1))
        self._writing: Future[None] | None = None
        self._pose = self._placed_at = self.memory.pose if self.memory else Pose()
        self._saved_at, self._looked_at = 0.0, time.monotonic()
        self._saved_state: object = None
        self._is_listed = self._has_listed_rooms = False

    def take_up_edits(self, run: Run) -> None:
        """Apply changes in home.yaml, between ticks. A file with a mistake changes nothing."""
        if time.monotonic() - self._looked_at < _LOOK_PERIOD:
            return
        self._looked_at = time.monotonic()
        if (edition := self._edition_now()) not in (self._edition, None):
            self._edition = edition
            try:
                mark(run.robot, self.folder.markings())
            except InputError as error:
                _log.warning(f"{error}\nThe robot keeps to what was marked before.")

    def note_tick(self, run: Run) -> None:
        """Save the memory if that is due, or else only the pose if the robot has moved enough."""
        robot = run.robot
        if not robot.localiser.is_lost:
            self._pose = robot.pose_filter.pose
        state = (
            *(round(value, 1) for value in self._pose),
            robot.cleaning_job.unfinished,
            robot.layout.room_map,
        )
        period = _RESTING_SAVE_PERIOD if state == self._saved_state else SAVE_PERIOD
        if self._writing and not self._writing.done():
            return
        if robot.time - self._saved_at >= period:
            self._saved_at, self._saved_state = robot.time, state
            entry = PastRun(began=self._began, mission=run.mission.name, status="cut off")
            self._write(run, self._saving(run, entry))
        elif self._is_listed and self._pose.distance_to(self._placed_at.point) > _PLACE_STEP:
            self._placed_at = self._pose
            self._write(run, partial(self._write_place, self._pose))

    def _write(self, run: Run, save: Callable[[], None]) -> None:
        if run.backend.is_stepped:  # its time stands still meanwhile
            save()
        else:
            self._writing = self._writer.submit(save)

    def _write_place(self, pose: Pose) -> None:
        with suppress(InputError):  # the next save tells what is wrong
            self.folder.write_place(pose)

    def note_end(self, run: Run) -> None:
        """Save for the last time, and unlock the folder."""
        assert run.outcome
        with self:
            if not run.tick_count:
                return
            if run.outcome.status == "success":
                run.robot.cleaning_job.finish()
            costmap = run.robot.costmap.snapshot()
            entry = PastRun(
                began=self._began,
                mission=run.mission.name,
                status=run.outcome.status,
                reason=run.outcome.reason,
                seconds=round(run.robot.time),
                area_m2=round(costmap.area(costmap.owed), 1),
                coverage=round(costmap.coverage, 3),
            )
            self._writer.submit(self._saving(run, entry, is_last=True)).result()

    def _saving(self, run: Run, entry: PastRun, is_last: bool = False) -> Callable[[], None]:
        """The slow part of a save, to call later. Until its last, a run is listed as cut off."""
        robot, folder = run.robot, self.folder
        # A trial on the bench is no home, and the next run would be lost in it.
        if not (
            robot.map.memory
            or robot.dock.berth
            or robot.layout.room_map
            or robot.cleaning_job.unfinished
        ):
            return lambda: None
        memory, markings = memory_of(robot, self._pose, time.time()), robot.fences.markings
        if self.memory and memory.unfinished and not robot.cleaning_job.is_in_hand:
            memory = replace(memory, saved_at=self.memory.saved_at)  # the job goes on ageing

        def save() -> None:
            try:
                write_file(folder.memory_file, memory.pack())
                folder.write_place(memory.pose)
                if memory.rooms and not (self._has_listed_rooms or markings.rooms):
                    folder.list_rooms(arranged(memory.rooms, markings))
                    self._has_listed_rooms = True
                if not is_file(folder.markings_file):
                    write_file(folder.markings_file, folder.markings_text())
                if is_last or not self._is_listed:
                    self._list(entry)
                if is_last:
                    folder.write_picture(picture_of(memory, markings))
                self.trouble = None
            except InputError as error:
                if not self.trouble:
                    _log.warning(f"{error}\nThe home keeps its earlier files, and the run goes on.")
                self.trouble = error

        return save

    def _list(self, entry: PastRun) -> None:
        self.folder.write_runs([*self._runs, entry])
        self._is_listed = True

    def _edition_now(self) -> tuple[int, int] | None:
        try:
            status = self.folder.markings_file.stat()
        except OSError:
            return None  # some editors remove a file before they write it
        return status.st_mtime_ns, status.st_size


def _without_stale_job(memory: Memory | None) -> Memory | None:
    is_stale = memory and time.time() - memory.saved_at > JOB_LIFETIME
    return memory.without("job") if memory and is_stale else memory
