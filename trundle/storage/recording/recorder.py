"""Gathers what the watchers publish after each tick, for the file and for anyone who listens."""

from collections.abc import Callable, Iterable
from pathlib import Path

from trundle.storage.recording.decisions import DecisionWatcher
from trundle.storage.recording.history import HistoryWatcher
from trundle.storage.recording.home import HomeWatcher
from trundle.storage.recording.inputs import InputWatcher
from trundle.storage.recording.maps import MapWatcher
from trundle.storage.recording.reader import FILE_NAME
from trundle.storage.recording.ros import RosEstimates, RosSensors
from trundle.storage.recording.topics import FORMAT, RUN, Publish, Topic, as_json
from trundle.storage.recording.watching import Watcher
from trundle.storage.recording.writer import RecordingWriter
from trundle.trees.run import Run

Messages = list[tuple[Topic, bytes]]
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
    """The maker of a run's run.mcap. `more` adds watchers; `listeners` get each tick's messages."""

    def __init__(self, run: Run, folder: Path, more: Iterable[MakeWatcher] = ()) -> None:
        self.path = folder / FILE_NAME
        self.listeners: list[Callable[[Messages], None]] = []
        self._run = run
        self._writer = RecordingWriter(self.path)
        robot = run.robot.profile.model_dump(mode="json")
        about = {"format": FORMAT, "robot": robot, "keys": run.required_keys}
        self._messages: Messages = [(RUN, as_json(about))]
        self._watchers = [make(run, self._publish) for make in (*more, *_WATCHERS)]

    def note_tick(self) -> None:
        """Have each watcher look at the run, and pass on what they publish."""
        for watcher in self._watchers:
            watcher.note()
        self._hand_on()

    def close(self) -> None:
        """Publish the final state, and finish the file."""
        try:
            for watcher in self._watchers:
                watcher.note_end()
            self._hand_on()
        finally:
            self._writer.close()

    def _publish(self, topic: Topic, payload: bytes) -> None:
        self._messages.append((topic, payload))

    def _hand_on(self) -> None:
        messages, self._messages = self._messages, []
        self._writer.write(self._run.readings.time, messages)
        for listen in self.listeners:
            listen(messages)
