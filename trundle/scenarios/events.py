"""What a scenario's event is, and how a scenario file says when it happens and for how long."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from trundle.core.formats.extensible import with_keys
from trundle.core.formats.schema import Section
from trundle.core.parameters import annotated_attributes, by_class, check_defaults, model_of
from trundle.core.registry import Registry, expect_method, expect_subclass, is_shipped, snake_case
from trundle.core.units import Duration
from trundle.scenarios.simulation import Simulation
from trundle.sim.faults import Fault

EVENTS = Registry[type["Event"]]("event", "trundle.scenarios.shipped_events")

Ticks = Iterator[None]  # work that yields once for each tick that it lets pass
Kind = TypeVar("Kind", bound=type["Event"])

_TRIGGERS = ("at", "during", "in_room")


class Event:
    """Something that a scenario does to the simulation. `robot` is the true robot.

    Annotated class attributes are its parameters. If the only one is called `value`, it is written
    straight after the event's name, as in `slip: 30%`. Draw all random numbers from `rng`.
    """

    can_be_undone: ClassVar[bool] = True  # if not, a scenario cannot give it a `for`

    def __init__(
        self, entry: "EventEntry", simulation: Simulation, rng: np.random.Generator
    ) -> None:
        self.entry, self.simulation, self.rng = entry, simulation, rng
        self.robot = simulation.simulator.body
        self.happened_at: float | None = None
        given = entry.value_of(entry.effect)
        vars(self).update({"value": given} if _takes_bare_value(type(self)) else dict(given))

    def is_ready(self) -> bool:
        """Whether it can happen now. Once it is due, this is asked on each tick until it can."""
        return True

    def begin(self) -> None:
        """Make it happen."""

    def end(self) -> None:
        """Undo it, when its `for` has passed."""

    def play(self) -> Ticks:
        """Run the whole event, yielding once a tick.

        An event that takes several ticks to begin or end overrides this.
        """
        while not self.is_ready():
            yield
        self.begin()
        yield from self.hold()
        self.end()

    def pause(self, seconds: float) -> Ticks:
        """Let that much simulated time pass."""
        end = self.robot.time + seconds - 1e-9
        while self.robot.time < end:
            yield

    def hold(self, default: float = math.inf) -> Ticks:
        """Note that it has happened, and let it last for its `for`."""
        self.happened_at = self.robot.time
        yield from self.pause(default if self.entry.lasts is None else self.entry.lasts)


class EventEntry(Section):
    """One item of a scenario's `events`. `entry_model` adds a key for each kind of event."""

    at: Duration | None = None
    during: str | None = None
    in_room: str | None = None
    after: Duration = 0.0
    lasts: Duration | None = Field(None, alias="for")
    fault: Fault = Field("silent", alias="as")
    then: dict[str, Duration] = Field(default={})

    @property
    def effect(self) -> str:
        """The name of the event."""
        return next(name for name in EVENTS if self.value_of(name) is not None)

    def value_of(self, key: str) -> Any:
        """The value written under a key, or None."""
        return getattr(self, key, None)

    @model_validator(mode="after")
    def _is_one_event(self) -> Self:
        for word, names in (("when it happens", _TRIGGERS), ("what happens", tuple(EVENTS))):
            if sum(self.value_of(name) is not None for name in names) != 1:
                raise ValueError(f"say {word} with exactly one of: {', '.join(names)}")
        if "fault" in self.model_fields_set and self.effect != "fail":
            raise ValueError("'as' goes with 'fail'")
        if self.lasts is not None and not EVENTS[self.effect].can_be_undone:
            raise ValueError(f"'{self.effect}' cannot be undone, so it takes no 'for'")
        return self


def event(cls: Kind) -> Kind:
    """Let scenarios use an `Event`, by its name in snake case."""
    expect_subclass(cls, Event)
    expect_method(cls, Event, "begin", "play")
    if (name := snake_case(cls.__name__)) in {
        "for",
        "as",
        *dir(EventEntry),
        *EventEntry.model_fields,
    }:
        raise TypeError(f"'{name}' means something else in an event; rename {cls.__name__}")
    if not is_shipped(cls.__module__):
        annotated_attributes(cls, Event, taken={*dir(Event), "entry", "simulation", "rng", "robot"})
        check_defaults(model_of(cls, Event))
    EVENTS.add(name, cls, cls.__module__)
    return cls


def entry_model() -> type[EventEntry]:
    """`EventEntry`, with a key for each event that is registered."""
    return _with_events(*EVENTS.items())


@by_class
def _with_events(*events: tuple[str, type[Event]]) -> type[EventEntry]:
    return with_keys(EventEntry, {name: _written_as(cls) for name, cls in events})


def _takes_bare_value(cls: type[Event]) -> bool:
    return list(annotated_attributes(cls, Event)) in ([], ["value"])


def _written_as(cls: type[Event]) -> Any:
    """The type of an event's value in a file. One with no parameters is written `name: true`."""
    if not (fields := annotated_attributes(cls, Event)):
        return Literal["true", True]
    return fields["value"][0] if _takes_bare_value(cls) else model_of(cls, Event)
