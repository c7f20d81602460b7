"""A run that keeps what its report will need."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from trundle.core.formats.ros_map import RosMap
from trundle.core.formats.views import inputs_so_far
from trundle.hardware.backend import Backend
from trundle.hardware.profile import Profile
from trundle.perception.home.remembering import MEMORY_KEYS
from trundle.storage.home.store import HomeStore
from trundle.storage.recording import parts
from trundle.storage.recording.recorder import MakeWatcher, Recorder
from trundle.storage.reports.folders import folder_for_run
from trundle.storage.reports.outputs import report_of, write_outputs
from trundle.storage.reports.record import Record, Truth
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome, Run


class RecordedRun(Run):
    """A run that can also write a recording, keep a home up to date, and give a report."""

    def __init__(self, mission: Mission, profile: Profile, backend: Backend) -> None:
        self._recorder: Recorder | None = None
        self._logging = ExitStack()
        self._folder: Path | None = None
        self.recording_cap: float = parts.DEFAULT_CAP  # bytes
        self.home_store: HomeStore | None = None
        super().__init__(mission, profile, backend)
        self._began, self.inputs = time.perf_counter(), inputs_so_far()

    def living_in(self, home_store: HomeStore | None, given_map: RosMap | None = None) -> Self:
        """Before the first tick: start from what a home remembers, or else from a map."""
        self.home_store = home_store
        if home_store is None:
            return self.knowing(given_map)
        self.require(*MEMORY_KEYS)
        return self.knowing(home_store.memory or given_map, home_store.markings)

    def log_to(self, folder: Path, *more: str) -> Recorder:
        """Claim and clear a folder, for the recording and for `more` files, and start recording."""
        claim = folder_for_run(folder, self.inputs, self.robot, parts.NEWEST, parts.OLDER, *more)
        results, self._folder = self._logging.enter_context(claim), folder
        parts.keep_unfinished(folder)
        results.clear()
        self._recorder = Recorder(self, folder, self.recording_cap, self._watchers())
        return self._recorder

    def close(self, reason: str) -> None:
        recorder, self._recorder = self._recorder, None
        with self._logging as afterwards:
            if recorder:
                afterwards.callback(recorder.close)
            if self.home_store and not self.is_closed:
                afterwards.callback(self.home_store.note_end, self)
            super().close(reason)

    def tick(self) -> Outcome | None:
        before = self.readings
        if self.home_store:
            self.home_store.take_up_edits(self)
        try:
            super().tick()
        finally:  # a tick that raises is the one most worth replaying
            if self._recorder and self.readings is not before:
                self._recorder.note_tick()
        if self.home_store:
            self.home_store.note_tick(self)
        return self.outcome

    def complete(self, *after_tick: Callable[[Run], None]) -> Record:
        """Tick to the end, and close the run. An exception in a tick ends it as an `error`."""
        with self:
            while self.attempt_tick() is None:
                for call in after_tick:
                    call(self)
        return self.record()

    def finish(self, out: str | Path | None = None) -> dict[str, Any]:
        """Run to the end and return the report. With `out`, write the run's files there."""
        with self:
            if out is not None and not self.tick_count:
                self.log_to(Path(out))
            record = self.complete()
        report = report_of(record) if out is None else write_outputs(record, Path(out))
        if record.unsaved:
            raise record.unsaved
        return report

    def record(self) -> Record:
        """The `Record` of the run, which must have been closed."""
        assert self.outcome
        self.progress.judge()  # a cancelled job has not been
        return Record(
            mission=self.mission.name,
            outcome=self.outcome,
            robot=self.robot,
            tick_count=self.tick_count,
            tick_seconds=self.tick_seconds.rows().ravel(),
            wall_seconds=time.perf_counter() - self._began,
            truth=self._truth(),
            left_out=self.progress.left_out,
            unsaved=self.home_store.trouble if self.home_store else None,
            inputs=self.inputs,
            folder=self._folder,
        )

    def _watchers(self) -> list[MakeWatcher]:
        """The watchers to record with, besides those that every run has."""
        return []

    def _truth(self) -> Truth | None:
        return None
