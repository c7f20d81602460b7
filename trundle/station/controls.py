"""What the page can ask for besides giving orders."""

from typing import Annotated, Literal

from pydantic import Field

from trundle.station.orders import Message

SLOWEST = 0.01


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


CONTROLS: dict[str, type[Message]] = {
    **dict.fromkeys(("pause", "resume", "step"), Debug),
    **dict.fromkeys(("open", "check", "save"), Edit),
    "speed": SetSpeed,
    "break": SetBreakpoint,
    "seek": Seek,
    "run": RunAgain,
}
