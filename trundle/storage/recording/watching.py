"""The base class of the watchers, each of which publishes one subject of a recording."""

import math
from abc import ABC, abstractmethod

from trundle.storage.recording.topics import Publish, Topic, as_json
from trundle.trees.run import Run


class Watcher(ABC):
    """Looks at a run after each tick, and publishes what is new in its subject."""

    def __init__(self, run: Run, publish: Publish) -> None:
        self.run, self.publish = run, publish
        self._newest: dict[Topic, bytes] = {}
        self._last: dict[Topic, float] = {}
        self._is_ending = False

    @abstractmethod
    def note(self) -> None:
        """Look at the run after a tick, and publish what is new."""

    def note_end(self) -> None:
        """Bring up to date what is published only now and then."""
        self._is_ending = True
        self.note()

    def is_due(self, topic: Topic, period: float) -> bool:
        """Whether `period` seconds of robot time have passed since the topic was last due.

        A True answer restarts the period. At the end of the run every topic is due.
        """
        now = self.run.robot.time
        if now - self._last.get(topic, -math.inf) < period - 1e-6 and not self._is_ending:
            return False
        self._last[topic] = now
        return True

    def publish_change(self, topic: Topic, value: object) -> None:
        """Publish a value as JSON, unless it is the same as the last on that topic."""
        payload = as_json(value)
        if payload != self._newest.get(topic):
            self._newest[topic] = payload
            self.publish(topic, payload)
