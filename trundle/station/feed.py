"""The newest of what a run has published, for the server's thread to hand out."""

from collections.abc import Iterable
from pathlib import Path

from trundle.storage.recording.reader import Recording
from trundle.storage.recording.topics import HISTORY, SCENE, Topic

Scene = dict[Topic, bytes]

_MOST_HISTORY = 200_000  # entries, about a day's worth
_IN_SCENE = frozenset(SCENE)


class Feed:
    """The newest message of each topic of one run, and the run's history.

    `scene` is replaced and never changed in place, so a reader always sees one whole tick.
    """

    def __init__(self, path: Path) -> None:
        self.scene: Scene = {}
        self._path = path
        self._recording: Recording | None = None
        self._history: tuple[int, list[bytes]] = 0, []  # how many are forgotten, and the rest

    @classmethod
    def of(cls, recording: Recording) -> "Feed":
        """The feed of a recording, showing its last tick."""
        feed = cls(recording.path)
        feed._recording, feed.scene = recording, recording.scene_at(recording.span[1])
        feed._history = 0, [payload for _, payload in recording.messages([HISTORY])]
        return feed

    def take(self, messages: Iterable[tuple[Topic, bytes]]) -> None:
        """Take in the messages of one tick."""
        scene, (forgotten, history) = dict(self.scene), self._history
        for topic, payload in messages:
            if topic in _IN_SCENE:
                scene[topic] = payload
            elif topic == HISTORY:
                history.append(payload)
        self.scene = scene
        if len(history) > _MOST_HISTORY:
            self._history = forgotten + _MOST_HISTORY // 4, history[_MOST_HISTORY // 4 :]

    def history_after(self, count: int, most: int) -> tuple[list[bytes], int]:
        """Up to `most` history entries after the first `count`, and the count to pass next."""
        forgotten, history = self._history
        start = max(count - forgotten, 0)
        entries = history[start : start + most]
        return entries, forgotten + start + len(entries)

    def scene_at(self, time: float) -> Scene:
        """The scene at an earlier time, in seconds, read from the recording."""
        self._recording = self._recording or Recording(self._path)
        self._recording.catch_up()
        return self._recording.scene_at(time)

    def close(self) -> None:
        """Close the recording, if one is open."""
        if self._recording:
            self._recording.close()
