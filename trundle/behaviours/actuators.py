"""Actions for the shipped actuators: a buzzer and two servos."""

from typing import Annotated

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.core.units import Duration, Frequency

Throw = Annotated[float, Field(ge=-1, le=1)]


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
        self.actuate("buzzer", self.pitch)
        return self.stand("beeping")


@action
class SetServos(Action):
    """Set the two spare servos, each from -1 to 1. They stay so."""

    first: Throw = 0.0
    second: Throw = 0.0
    needs = ("servo",)

    def step(self) -> Status:
        self.actuate("servo", (self.first, self.second))
        return self.succeed()
