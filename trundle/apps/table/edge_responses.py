"""What a robot with a downward sensor at each corner does about each of their 16 patterns."""

from typing import NamedTuple

from trundle.apps.table.corners import Corners


class Response(NamedTuple):
    """A move that gets back onto the table.

    `ahead` is 1 for forward and -1 for back; `turn` is 1 for left and -1 for right.
    """

    name: str
    ahead: int = 0
    turn: int = 0


STOP = Response("stop")

# Each brings the corners that are off back toward where the others are.
_RESPONSES = {
    Corners.NONE: Response("carry on"),
    Corners.FRONT_LEFT: Response("back off, turning right", ahead=-1, turn=-1),
    Corners.FRONT_RIGHT: Response("back off, turning left", ahead=-1, turn=1),
    Corners.FRONT: Response("back off", ahead=-1),
    Corners.REAR_LEFT: Response("pull forward, turning right", ahead=1, turn=-1),
    Corners.REAR_RIGHT: Response("pull forward, turning left", ahead=1, turn=1),
    Corners.REAR: Response("pull forward", ahead=1),
    Corners.LEFT: Response("turn right on the spot", turn=-1),
    Corners.RIGHT: Response("turn left on the spot", turn=1),
}


def response_to(off: Corners) -> Response:
    """The response to those corners being off the table.

    It is STOP for the seven patterns with two opposite corners off, which leave no side that is
    known to be safe.
    """
    return _RESPONSES.get(off, STOP)


def why_stop(off: Corners) -> str:
    """The message that explains a pattern whose response is STOP."""
    causes = {
        2: "the table is too narrow here, or a sensor is faulty",
        3: "the robot hangs over a corner of the table",
        4: "the robot has been picked up, or its sensors cannot see this surface",
    }
    return f"opposite corners are off the table ({off}), so no way is safe: {causes[len(off)]}"
