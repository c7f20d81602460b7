"""Events as scenario files write them: when, what, for how long, and what must follow."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.formats.shapes import Coordinate, Extent, Spot
from trundle.core.units import Direction, Duration, Share, Speed
from trundle.sim.faults import Fault, SensorName
from trundle.sim.shapes import Disturbance, Furniture, Spill
from trundle.sim.walkers import Who

TRIGGERS = ("at", "during", "in_room")
_MODIFIERS = ("after", "lasts", "fault", "then")


class Placement(Furniture):
    """With `ahead`, the shape is placed from a point that far in front of the robot."""

    ahead: Extent | None = None


class Walk(Section):
    """Along a `path`, or roaming from a point `ahead` of the robot."""

    who: Who = "person"
    path: Annotated[list[Spot], Field(min_length=1)] | None = None
    ahead: Extent = 1.0
    speed: Annotated[Speed, Field(le=3)] = 0.6


class Carry(Section):
    """To the free floor nearest `to`, or `by` a distance in any direction; else straight down."""

    to: Spot | None = None
    by: Extent | None = None
    turn: Direction = 0.0


class Event(Section):
    at: Duration | None = None
    during: str | None = None
    in_room: str | None = None
    after: Duration = 0.0
    lasts: Duration | None = Field(None, alias="for")

    place: Placement | None = None
    remove: str | None = None
    open: str | None = None
    shut: str | None = None
    walk: Walk | None = None
    pick_up: Carry | None = None
    move_dock: Coordinate | None = None
    kill_dock: Literal["charger", "beams", "all"] | None = None
    battery: Share | None = None
    slip: Share | None = None
    magnet: Disturbance | None = None
    spill: Spill | None = None
    stick: Literal["left", "right", "both"] | None = None
    fail: SensorName | None = None
    unplug: str | None = None
    garble: Share | None = None
    wake: Literal["true", True] | None = None
    cancel: Literal["true", True] | None = None

    fault: Fault = Field("silent", alias="as")
    then: dict[str, Duration] = Field(default={})

    @property
    def effect(self) -> str:
        return next(name for name in EFFECT_NAMES if getattr(self, name) is not None)

    @model_validator(mode="after")
    def _is_one_event(self) -> Self:
        for word, names in (("when it happens", TRIGGERS), ("what happens", EFFECT_NAMES)):
            if sum(getattr(self, name) is not None for name in names) != 1:
                raise ValueError(f"say {word} with exactly one of: {', '.join(names)}")
        if "fault" in self.model_fields_set and not self.fail:
            raise ValueError("'as' goes with 'fail'")
        if self.lasts is not None and self.effect in ("battery", "spill", "wake", "cancel"):
            raise ValueError(f"'{self.effect}' cannot be undone, so it takes no 'for'")
        return self


EFFECT_NAMES = tuple(name for name in Event.model_fields if name not in TRIGGERS + _MODIFIERS)
