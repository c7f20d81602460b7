"""The page's messages other than orders: debugging, editing missions and marking the home."""

from typing import Annotated, Literal

from pydantic import Field, JsonValue

from trundle.station.orders import Message

SLOWEST = 0.01  # the lowest speed of a simulation, as a multiple of real time

_Metres = Annotated[float, Field(ge=-1000, le=1000)]
_Pair = tuple[_Metres, _Metres]


class Debug(Message):
    """A request to pause the run, resume it, or step it by one tick."""

    type: Literal["pause", "resume", "step"]


class SetSpeed(Message):
    """A request to set the simulation's speed, as a multiple of real time; None is unlimited."""

    speed: Annotated[float, Field(ge=SLOWEST)] | None


class SetBreakpoint(Message):
    """A request to set or clear a breakpoint on an event of the node at `path`."""

    path: Annotated[str, Field(max_length=10_000)]
    on: Literal["start", "success", "failure"]
    is_set: bool


class Seek(Message):
    """A request to show the run as it was at `time`, in seconds; None returns to the present."""

    time: Annotated[float, Field(le=1e10)] | None


class Edit(Message):
    """A request to open, check or save a mission's file. `opened_as` is its text when opened."""

    type: Literal["open", "check", "save"]
    file: str
    text: str = ""
    opened_as: str = ""


class RunAgain(Message):
    """A request to load the mission afresh and start it again."""


class Mark(Message):
    """A change to home.yaml. A `key` is one of that file's; points are in map metres."""


class RenameRoom(Mark):
    """A request to give `room` a new name."""

    room: str
    name: str


class MergeRooms(Mark):
    """A request to make `room` part of the room `into`."""

    room: str
    into: str


class SeparateRooms(Mark):
    """A request to undo the merges that made `room`."""

    room: str


class AddLine(Mark):
    """A request to add a line that splits a room, or a virtual wall."""

    key: Literal["splits", "virtual_walls"]
    start: _Pair
    end: _Pair


class AddBox(Mark):
    """A request to add a rectangular zone or keep-out area, centred on `at`."""

    key: Literal["zones", "keep_out"]
    name: str = ""
    at: _Pair
    size: _Pair
    degrees: Annotated[float, Field(ge=-180, le=180)] = 0.0


class RemoveMarking(Mark):
    """A request to remove `item`, given by its value, from the list under `key`."""

    key: Literal["splits", "virtual_walls", "zones", "keep_out"]
    item: JsonValue


class Undo(Mark):
    """A request to undo the last change that was made to home.yaml from the page."""


CONTROLS: dict[str, type[Message]] = {
    **dict.fromkeys(("pause", "resume", "step"), Debug),
    **dict.fromkeys(("open", "check", "save"), Edit),
    "speed": SetSpeed,
    "break": SetBreakpoint,
    "seek": Seek,
    "run": RunAgain,
    "rename": RenameRoom,
    "merge": MergeRooms,
    "separate": SeparateRooms,
    "line": AddLine,
    "box": AddBox,
    "remove": RemoveMarking,
    "undo": Undo,
}
