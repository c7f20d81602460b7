"""Gathers what the watchers publish after each tick, for the file and for anyone who listens."""

from collections.abc import Callable, Iterable
from pathlib import Path

from trundle.storage.recording.decisions import DecisionWatcher
from trundle.storage.recording.history import HistoryWatcher
from trundle.storage.recording.home import HomeWatcher
from trundle.storage.recording.inputs import InputWatcher
from trundle.storage.recording.maps import MapWatcher
from trundle.storage.recording.parts import NEWEST
from trundle.storage.recording.quiet_ticks import Messages, QuietTicks
from trundle.storage.recording.ros import MAP, MOUNTS, RosEstimates, RosSensors
from trundle.storage.recording.topics import FORMAT, RUN, SCENE, Publish, Topic, as_json
from trundle.storage.recording.watching import Watcher
from trundle.storage.recording.writer import RecordingWriter
from trundle.trees.run import Run

MakeWatcher = Callable[[Run, Publish], Watcher]

_WATCHERS = (
    DecisionWatcher,
    HistoryWatcher,
    HomeWatcher,
    MapWatcher,
    RosEstimates,
    RosSensors,
    InputWatcher,
)


class Recorder:
    """The maker of a run's recording, of `cap` bytes at most.

    `more` adds watchers, and `listeners` get each tick's messages.
    """

    def __init__(self, run: Run, folder: Path, cap: float, more: Iterable[MakeWatcher]) -> None:
        self.path = folder / NEWEST
        self.listeners: list[Callable[[Messages], None]] = []
        self._run = run
        self._writer, self._quiet_ticks = RecordingWriter(self.path, cap), QuietTicks(run)
        self._newest: dict[Topic, bytes] = {}  # of what has been written
        robot = run.robot.profile.model_dump(mode="json")
        self._about = {"format": FORMAT, "robot": robot, "keys": run.required_keys}
        self._messages: Messages = [(RUN, as_json(self._about))]
        self._watchers = [make(run, self._publish) for make in (*more, *_WATCHERS)]

    def note_tick(self) -> None:
        """Have each watcher look at the run, and pass on what they publish."""
        for watcher in self._watchers:
            watcher.note()
        if messages := self._quiet_ticks.thinned(self._handed_on()):
            self._write(messages)
            if self._writer.is_full:
                self._begin_part()

    def close(self) -> None:
        """Publish the final state, and finish the file."""
        try:
            for watcher in self._watchers:
                watcher.note_end()
            self._write(self._quiet_ticks.rest() + self._handed_on())
        finally:
            self._writer.close()

    def _publish(self, topic: Topic, payload: bytes) -> None:
        self._messages.append((topic, payload))

    def _handed_on(self) -> Messages:
        messages, self._messages = self._messages, []
        for listen in self.listeners:
            listen(messages)
        return messages

    def _write(self, messages: Messages) -> None:
        self._writer.write(self._run.readings.time, messages)
        self._newest.update(messages)

    def _begin_part(self) -> None:
        """Open the next part with the scene as it is, so that it can be viewed alone."""
        self._newest[RUN] = as_json(self._about | {"part": self._writer.part + 1})
        opening = [(t, self._newest[t]) for t in (*SCENE, MOUNTS, MAP) if t in self._newest]
        self._writer.begin_part(self._run.readings.time, opening)
