"""What the page can ask for besides giving orders."""

from typing import Annotated, Literal

from pydantic import Field, JsonValue

from trundle.station.orders import Message

SLOWEST = 0.01

_Metres = Annotated[float, Field(ge=-1000, le=1000)]
_Pair = tuple[_Metres, _Metres]


class Debug(Message):
    type: Literal["pause", "resume", "step"]


class SetSpeed(Message):
    """None is as fast as it goes."""

    speed: Annotated[float, Field(ge=SLOWEST)] | None


class SetBreakpoint(Message):
    path: Annotated[str, Field(max_length=10_000)]
    on: Literal["start", "success", "failure"]
    is_set: bool


class Seek(Message):
    """None is the present."""

    time: Annotated[float, Field(le=1e10)] | None


class Edit(Message):
    type: Literal["open", "check", "save"]
    file: str
    text: str = ""
    opened_as: str = ""


class RunAgain(Message):
    pass


class Mark(Message):
    """A change to home.yaml. A `key` is one of that file's."""


class RenameRoom(Mark):
    room: str
    name: str


class MergeRooms(Mark):
    room: str
    into: str


class SeparateRooms(Mark):
    room: str


class AddLine(Mark):
    key: Literal["splits", "virtual_walls"]
    start: _Pair
    end: _Pair


class AddBox(Mark):
    key: Literal["zones", "keep_out"]
    name: str = ""
    at: _Pair
    size: _Pair
    degrees: Annotated[float, Field(ge=-180, le=180)] = 0.0


class RemoveMarking(Mark):
    key: Literal["splits", "virtual_walls", "zones", "keep_out"]
    item: JsonValue


class Undo(Mark):
    pass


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
