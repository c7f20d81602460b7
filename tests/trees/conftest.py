import pytest

from tests.support import VACUUM
from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.core.plugins import plugins_loaded
from trundle.hardware.backend import Backend, BatteryReading, Readings
from trundle.trees.run import Run


class Stage(Backend):
    """A body that goes nowhere, with leaves that do as the test says and write a log."""

    jobs = None

    def __init__(self, bench):
        self.bench, self.ticks, self.log, self.flags, self.commands = bench, 0, [], set(), []

    def read(self):
        self.ticks += 1
        return Readings(self.ticks / 20, (0.0, 0.0), battery=BatteryReading(1.0, False))

    def write(self, command):
        self.commands.append(command)

    def start(self, tree):
        blind = VACUUM.model_copy(update={"sensors": []})
        self.run = self.bench.enter_context(Run(self.bench.mission(tree), blind, self))

    def play(self, ticks=20_000, flags=""):
        """Tick with these flags up, and return what was done, a letter a tick."""
        self.log, self.flags = [], set(flags)
        for _ in range(ticks):
            if self.run.tick():
                break
        return "".join(self.log)


@pytest.fixture
def stage(bench):
    stage = Stage(bench)

    class Say(Action):
        """Says one letter a tick. A capital letter fails; '!' raises; '?' returns nothing."""

        letters: str
        drives = False  # so that it may stand in parallel with itself

        def start(self):
            self.left = list(self.letters)

        def step(self):
            stage.log.append(letter := self.left.pop(0))
            if letter == "!":
                raise RuntimeError("broken")
            if letter == "?":
                return None
            if letter.isupper():
                return self.fail(f"said {letter}")
            return self.drive(0.1) if self.left else self.succeed()

    class Flag(Condition):
        letter: str

        def holds(self):
            return self.letter in stage.flags

    with plugins_loaded():
        action(Say)
        condition(Flag)
        yield stage
