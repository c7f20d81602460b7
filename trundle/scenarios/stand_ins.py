"""Stand-ins: leaves that do as a scenario says, so that a tree's logic can be tested alone."""

import math
from collections import Counter
from typing import Annotated, Any, Literal

import numpy as np
from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import BeforeValidator, Field

from trundle.behaviours.base import Action
from trundle.core.formats.schema import Section
from trundle.core.grid import Grid
from trundle.core.units import Duration
from trundle.perception.rooms.room_map import Room, RoomMap

Result = Literal["success", "failure", "running", "true", "false"]


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


class Script(Section):
    """What a stand-in does: its results, and how long each takes.

    Each start takes the next result, and the last one repeats. Outside `from` and `until` the
    result is failure, which for a condition is false.
    """

    result: Annotated[list[Result], BeforeValidator(_as_list), Field(min_length=1)] = Field(
        default=["success"]
    )
    takes: Duration = 0.0
    since: Duration = Field(0.0, alias="from")
    until: Duration | None = None
    rooms: list[str] = Field(default=[])


def _as_script(given: Any) -> Any:
    return given if isinstance(given, dict) else {"result": given}


Part = Annotated[Script, BeforeValidator(_as_script)]


class Cast:
    """The stand-ins of one run. All leaves of one name share one script, and their place in it."""

    def __init__(self, scripts: dict[str, Script]) -> None:
        self._scripts, self._starts = scripts, Counter[str]()

    def __bool__(self) -> bool:
        return bool(self._scripts)

    def __call__(self, name: str) -> Behaviour | None:
        return _StandIn(name, self._scripts[name], self._starts) if name in self._scripts else None


class _StandIn(Action):
    """A leaf that follows a script in place of a behaviour or subtree."""

    def __init__(self, name: str, script: Script, starts: Counter[str]) -> None:
        super().__init__()
        self.name, self._script, self._starts = name, script, starts
        vars(self)["reads"] = ("layout",) if script.rooms else ()

    def start(self) -> None:
        results = self._script.result
        self._result = results[min(self._starts[self.name], len(results) - 1)]
        self._starts[self.name] += 1
        self._ends_at = self.robot.time + self._script.takes - 1e-9

    def step(self) -> Status:
        script, now = self._script, self.robot.time
        if self._result == "running" or now < self._ends_at:
            return self.stand("standing in")
        in_time = script.since <= now < (math.inf if script.until is None else script.until)
        if self._result in ("failure", "false") or not in_time:
            return self.fail("its stand-in failed")
        if script.rooms:
            here = self.robot.pose.point
            rooms = tuple(Room(name, n + 1, 0.0, here) for n, name in enumerate(script.rooms))
            labels = np.ones((1, 1), np.int16)
            self.robot.layout.room_map = RoomMap(Grid(*here, 1.0), labels, labels > 0, rooms)
        return self.succeed()
