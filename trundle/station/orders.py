"""The orders, whether from the page, the client or the TCP port. Lengths are in millimetres."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

LONGEST_MANUAL_MOVE = 2.0  # seconds

Kind = TypeVar("Kind", bound=BaseModel)
_ANY_CASE = BeforeValidator(lambda word: word.upper() if isinstance(word, str) else word)
_Coordinate = Annotated[float, Field(ge=-50_000, le=50_000)]
_SampleSize = Annotated[int, Field(ge=1, le=100_000)]
_Range = Annotated[float, Field(gt=0)]
_Names = Annotated[list[Annotated[str, Field(max_length=60)]], Field(max_length=100)]
Mode = Literal["MANUAL", "SEMI", "AUTO"]


class Refusal(Exception):
    """Why a message is not obeyed, in words for its sender."""


class Message(BaseModel):
    """The base of all incoming messages. `N` is the sender's number for it, echoed in replies."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    type: str
    N: int | None = None


class Order(Message):
    """A message for the robot. Among queued orders, a higher `priority` goes first."""

    priority: int = 0


class Settings(BaseModel):
    """The values that `CONFIGURATION` sets. An order uses those in force when it arrived."""

    model_config = Message.model_config

    SAMPLE_SIZE: _SampleSize = 600
    MAX_RANGE: _Range = 5000.0
    SPEED: Annotated[float, Field(ge=10, le=5000)] = 200.0  # mm/s
    TURN_RATE: Annotated[float, Field(ge=5, le=360)] = 60.0  # degrees a second


class Configuration(Order):
    """An order to set one of the `Settings`, or to choose the `MISSION`."""

    parameter: Annotated[str, _ANY_CASE]
    value: float | str


class ModeChange(Order):
    """An order to switch to manual driving, to waypoints (SEMI), or to the mission (AUTO)."""

    mode: Annotated[Mode, _ANY_CASE]


class ManualMove(Order):
    """An order to drive in a direction for `duration` seconds.

    With no `duration` it stands for a held key, and must be sent again and again.
    """

    direction: Annotated[Literal["FWD", "BWD", "LEFT", "RIGHT", "HALT"], _ANY_CASE]
    duration: Annotated[float, Field(ge=0)] | None = None


class CorrectedMove(Order):
    """An order to drive straight for `distance` millimetres, or to turn by that many degrees."""

    mvt_type: Annotated[Literal["LINEAR", "ROTATION"], _ANY_CASE]
    distance: _Coordinate


class SetWaypoint(Order):
    """An order to drive to a point in the map frame, in millimetres."""

    x: _Coordinate
    y: _Coordinate


class Clean(Order):
    """An order to clean some rooms or some zones; with neither, the whole home."""

    rooms: _Names = Field(default=[])
    zones: _Names = Field(default=[])


class ScanRequest(Order):
    """A request for the newest scan: up to `SAMPLE_SIZE` points within `MAX_RANGE` mm."""

    SAMPLE_SIZE: _SampleSize | None = None
    MAX_RANGE: _Range | None = None


class MapRequest(Order):
    """A request for the occupancy grid."""


class Halt(Order):
    """An order to stop at once, which skips the queue and the rate limit."""


ORDERS: dict[str, type[Order]] = {
    "CONFIGURATION": Configuration,
    "MODE_CHANGE": ModeChange,
    "MANUAL_MOVE_ORDER": ManualMove,
    "CORRECTED_MOVE_ORDER": CorrectedMove,
    "SET_WAYPOINT": SetWaypoint,
    "CLEAN_ORDER": Clean,
    "SCAN_REQUEST": ScanRequest,
    "MAP_REQUEST": MapRequest,
    "HALT_OVERRIDE": Halt,
}


def read_message(fields: dict[str, Any], kinds: Mapping[str, type[Kind]]) -> Kind:
    """The message of the class that its `type` names in `kinds`. Raises a Refusal if invalid."""
    name = str(fields.get("type", ""))[:80]
    if name not in kinds:
        raise Refusal(f"unknown type '{name}'. Choose from: {', '.join(ORDERS)}")
    return checked(kinds[name], fields)


def checked(kind: type[Kind], fields: dict[str, Any]) -> Kind:
    """The fields validated as a `kind`. Raises a Refusal that names up to five faults."""
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        causes = (f"{str(part['loc'][0])[:80]}: {part['msg']}" for part in error.errors()[:5])
        raise Refusal("; ".join(causes)) from None
