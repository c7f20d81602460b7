"""A scenario event: people fill a room, and its air goes stale."""

import trundle

_EACH = 150.0  # ppm


@trundle.event
class Meeting(trundle.Event):
    """Written `meeting: {room: NAME, people: N}`."""

    room: str
    people: int = 6

    def begin(self) -> None:
        self.robot.parts["co2"].stale[self.room] = self.people * _EACH

    def end(self) -> None:
        del self.robot.parts["co2"].stale[self.room]
