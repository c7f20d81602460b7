"""Small senses and small outputs."""

from typing import Annotated

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.core.units import Duration, Frequency, Share, Size

Throw = Annotated[float, Field(ge=-1, le=1)]


@condition
class EchoWithin(Condition):
    """A sonar hears something nearer than this."""

    distance: Size
    needs = ("sonar",)

    def holds(self) -> bool:
        return min(self.robot.sonars) < self.distance


@condition
class LightAbove(Condition):
    """A light sensor reads more than this share of its range."""

    level: Share
    needs = ("light",)

    def holds(self) -> bool:
        return max(self.robot.light, default=0.0) > self.level


@action
class Beep(Action):
    """Sound the buzzer. In a `parallel`, another branch may drive meanwhile."""

    time: Duration = 0.2
    pitch: Annotated[Frequency, Field(ge=20, le=10_000)] = 2000.0
    needs = ("buzzer",)

    def start(self) -> None:
        self._since = self.robot.time

    def step(self) -> Status:
        if self.robot.time - self._since >= self.time - 1e-9:
            return self.succeed()
        self.robot.tone = self.pitch
        return self.stand("beeping")


@action
class SetServos(Action):
    """Set the two spare servos, each from -1 to 1. They stay so."""

    first: Throw = 0.0
    second: Throw = 0.0
    needs = ("servo",)

    def step(self) -> Status:
        self.robot.power_manager.set_servos((self.first, self.second))
        return self.succeed()
