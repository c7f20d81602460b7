"""Leaving out the ticks of an idle robot in which nothing happens, but for their times."""

import itertools
import json
from dataclasses import replace

from trundle.hardware.backend import Readings
from trundle.storage.recording.topics import INPUTS, QUIET, Topic, as_json
from trundle.trees.run import Run

Messages = list[tuple[Topic, bytes]]

_LONGEST = 30.0  # seconds for which ticks are held back, and so what a kill can lose


class QuietTicks:
    """A filter between the watchers and the file.

    A tick is quiet if its inputs are those of the tick before, and so is what the tree did. Of a
    stretch of them, only the times and the newest message of each topic are written.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._times: list[int] = []  # in milliseconds, to which an idle robot's are rounded
        self._held: dict[Topic, bytes] = {}
        self._expected: object = None

    def thinned(self, messages: Messages) -> Messages:
        """What to write for the last tick, given all that it published."""
        if not (self._run.readings.idle or self._times):
            self._expected = None
            return messages
        run, readings, expected = self._run, self._run.readings, self._expected
        doings = run.robot.operator_input, run.command, run.ticked, run.robot.fences.markings
        self._expected = repeated(readings, 0.0), doings
        is_new = run.ended_jobs or run.outcome or (replace(readings, time=0.0), doings) != expected
        is_overdue = self._times and readings.time - self._times[0] / 1000 > _LONGEST
        if readings.idle and not (is_new or is_overdue):
            self._times.append(round(readings.time * 1000))
            self._held.update(messages)
            return []
        for topic in (INPUTS, *(topic for topic, _ in messages)):
            self._held.pop(topic, None)
        return self._released() + messages

    def rest(self) -> Messages:
        """What is still held back at the end. The last quiet tick is written in full."""
        if self._times:
            self._times.pop()
            self._held[INPUTS] = self._held.pop(INPUTS)  # a tick's inputs come last
        return self._released()

    def _released(self) -> Messages:
        steps = [now - before for before, now in itertools.pairwise([0, *self._times])]
        messages = [(QUIET, as_json(steps))] * bool(steps) + list(self._held.items())
        self._times, self._held = [], {}
        return messages


def repeated(readings: Readings, time: float) -> Readings:
    """The readings of a quiet tick that follows these."""
    return replace(readings, time=time, turn_rate=None)


def times_in(payload: bytes) -> list[float]:
    """Decode a message of the quiet topic into the ticks' times, in seconds."""
    return [milliseconds / 1000 for milliseconds in itertools.accumulate(json.loads(payload))]
