"""Trundle's own topics. Each message holds the whole state of its subject, so that any moment
can be shown from the newest message of each. docs/recordings.md lists their fields."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from pydantic_core import PydanticSerializationError, to_json

FORMAT = 1  # the version of the recording's layout
TEXT, BYTES = "std_msgs/msg/String", "std_msgs/msg/UInt8MultiArray"


class Topic(NamedTuple):
    """A topic's name and ROS 2 message type; by default a String, which holds JSON."""

    name: str
    type: str = TEXT


Publish = Callable[[Topic, bytes], None]

RUN = Topic("/trundle/run")
MISSION = Topic("/trundle/mission")
TREE = Topic("/trundle/tree")
STATE = Topic("/trundle/state")
INPUTS = Topic("/trundle/inputs")
QUIET = Topic("/trundle/quiet")
SCAN = Topic("/trundle/scan", BYTES)
FLOOR = Topic("/trundle/floor")
ROOMS = Topic("/trundle/rooms")
STRUCTURE = Topic("/trundle/structure")
GIVEN_MAP = Topic("/trundle/given_map")
MEMORY = Topic("/trundle/memory", BYTES)
HOME = Topic("/trundle/home")
JOB = Topic("/trundle/job")
MARKS = Topic("/trundle/marks")
ROUTE = Topic("/trundle/route")
WORLD = Topic("/trundle/world")
TRUTH = Topic("/trundle/truth")
HISTORY = Topic("/trundle/history")  # the one whose messages add up

# The topics whose newest messages together show one moment.
SCENE = (
    RUN,
    MISSION,
    TREE,
    STATE,
    SCAN,
    FLOOR,
    ROOMS,
    STRUCTURE,
    MARKS,
    HOME,
    JOB,
    ROUTE,
    WORLD,
    TRUTH,
)


def as_json(value: object) -> bytes:
    """A value as JSON whose floats keep every bit. NaN and infinity are text that `float` reads."""
    try:
        return to_json(value, inf_nan_mode="strings", fallback=_as_builtin)
    except (PydanticSerializationError, UnicodeError):  # a name that is not Unicode
        return json.dumps(value, default=_as_builtin).encode()


def _as_builtin(value: Any) -> object:
    return value.tolist() if hasattr(value, "tolist") else str(value)
