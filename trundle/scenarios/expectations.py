"""What a scenario expects, and how a run is held to it."""

import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import Field, PlainValidator, WithJsonSchema

from trundle.core.formats.schema import Section
from trundle.core.units import AREA, DURATION, LENGTH, NUMBER, SHARE, dimension_of, parse_share

_OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "==": operator.eq,
}
_BOUND = re.compile(r"\s*(<=|>=|<|>|==)?(.*)", re.DOTALL)

_MOST_LISTED = 20  # names in one message


class Unmet(NamedTuple):
    """An expectation that a run did not meet: its subject, and both values as text."""

    what: str
    expected: str
    actual: str


@dataclass(frozen=True)
class Bound:
    """A limit on a measure, such as ">= 95%": as written, and as a comparison and a number."""

    written: str
    sign: str
    value: float

    def admits(self, actual: float | None) -> bool:
        """Whether a measured value is within the bound. A missing one never is."""
        return actual is not None and bool(_OPERATORS[self.sign](actual, self.value))


def _bound(parse: Callable[[str], float], exact: bool = False) -> PlainValidator:
    def read(written: object) -> Bound:
        match = _BOUND.fullmatch(str(written).replace("≥", ">=").replace("≤", "<="))
        assert match
        sign, quantity = match.groups()
        value = parse(quantity)
        if not sign and not exact and value:
            raise ValueError(f'say which side is good, as in ">= {written}" or "<= {written}"')
        return Bound(str(written), sign or "==", value)

    return PlainValidator(read)


_SCHEMA = WithJsonSchema({"type": ["string", "number"], "description": 'a bound, such as ">= 95%"'})
_Count = Annotated[Bound, _bound(NUMBER.parse, exact=True), _SCHEMA]
_Number = Annotated[Bound, _bound(NUMBER.parse), _SCHEMA]
_Share = Annotated[Bound, _bound(parse_share), _SCHEMA]
_Length = Annotated[Bound, _bound(LENGTH.parse), _SCHEMA]
_Area = Annotated[Bound, _bound(AREA.parse), _SCHEMA]
_Duration = Annotated[Bound, _bound(DURATION.parse), _SCHEMA]


class Expectations(Section):
    """A scenario's `expect`. `expectations_model` adds the measures of every `Metric`."""

    status: Literal["success", "failure", "cancelled"] = "success"
    reason: str | None = None
    docked: bool | None = None

    coverage: _Share | None = None
    path_ratio: _Number | None = None
    collisions: _Count | None = None
    avoidable_collisions: _Count | None = None
    falls: _Count | None = None
    clearance_m: _Length | None = None
    pose_rmse_m: _Length | None = None
    min_battery: _Share | None = None
    cleanable_m2: _Area | None = None
    distance_m: _Length | None = None
    charging_seconds: _Duration | None = None
    seconds: _Duration | None = None
    coverage_error: _Share | None = None
    mapped_m2: _Area | None = None
    rooms_found: _Count | None = None
    edge_gap_m: _Length | None = None
    doors_crossed: _Count | None = None
    dirt_removed: _Share | None = None
    worst_heap_removed: _Share | None = None
    estimate_error: _Duration | None = None
    hand_offs: _Count | None = None
    vetoes: _Count | None = None
    fall_backs: _Count | None = None

    ran: list[str] = Field(default=[])
    never_ran: list[str] = Field(default=[])
    times: dict[str, _Count] = Field(default={})
    visited: list[str] = Field(default=[])
    never_visited: list[str] = Field(default=[])

    def unmet(self, report: dict[str, Any], started: list[str]) -> list[Unmet]:
        """The expectations that a run's report does not meet.

        `started` names each action and subtree as often as it began, in order.
        """
        return [
            *self._on_outcome(report),
            *self._on_measures(report),
            *self._on_behaviours(started),
        ]

    def _on_outcome(self, report: dict[str, Any]) -> Iterator[Unmet]:
        if report["status"] != self.status:
            yield Unmet("status", self.status, f"{report['status']} ({report['reason']})")
        if self.reason is not None and self.reason not in report["reason"]:
            yield Unmet("reason", f"to contain '{self.reason}'", report["reason"])
        if self.docked is not None and self.docked != report["truth"]["docked"]:
            yield Unmet("docked", str(self.docked).lower(), str(not self.docked).lower())
        rooms = report["truth"]["rooms_visited"]
        if not set(self.visited) <= set(rooms):
            yield Unmet("visited", _listed(self.visited), _listed(rooms))
        if entered := [room for room in self.never_visited if room in rooms]:
            yield Unmet("never_visited", _listed(self.never_visited), f"was in {_listed(entered)}")

    def _on_measures(self, report: dict[str, Any]) -> Iterator[Unmet]:
        truth, belief = report["truth"], report["belief"]
        heaps = [1 - heap["left"] / heap["grains"] for heap in truth["heaps"] if heap["grains"]]
        estimate = belief["estimated_seconds"]
        measures = (
            truth
            | report["avoidance"]
            | {
                "seconds": report["seconds"],
                "coverage_error": abs(belief["coverage"] - (truth["coverage"] or 0.0)),
                "worst_heap_removed": min(heaps, default=None),
                "estimate_error": estimate and abs(estimate - report["seconds"]),
                "mapped_m2": belief["area_m2"],
                "rooms_found": len(belief["rooms"]),
            }
        )
        for name, bound in self:
            if isinstance(bound, Bound) and not bound.admits(actual := measures.get(name)):
                style = ".2%" if "%" in bound.written else ".5g"
                yield Unmet(
                    name, bound.written, "no value" if actual is None else f"{actual:{style}}"
                )

    def _on_behaviours(self, started: list[str]) -> Iterator[Unmet]:
        remaining = iter(started)
        if not all(name in remaining for name in self.ran):
            actual = [name for name in started if name in self.ran]
            yield Unmet("ran", f"in this order: {_listed(self.ran)}", _listed(actual))
        if ran := [name for name in self.never_ran if name in started]:
            yield Unmet("never_ran", _listed(self.never_ran), f"ran {_listed(ran)}")
        for name, bound in self.times.items():
            if not bound.admits(started.count(name)):
                yield Unmet(f"starts of {name}", bound.written, str(started.count(name)))


def bound_on(kind: Any) -> Any:
    """The type of a bound on a measure of that type, which is written in the measure's unit."""
    if get_origin(kind) in (Union, UnionType):
        kind = get_args(kind)[0]
    if (dimension := dimension_of(getattr(kind, "__metadata__", ()))) is None:
        return _Count if kind is int else _Number
    return Annotated[Bound, _bound(parse_share if dimension is SHARE else dimension.parse), _SCHEMA]


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_LISTED] + ["..."] * (len(names) > _MOST_LISTED)) or "none"
