"""The time of day and the weekday."""

from trundle.behaviours.base import Condition
from trundle.behaviours.registry import condition
from trundle.core.week import DAY, WEEK, Days, TimeOfDay
from trundle.hardware.profile import Profile


@condition
class TimeIs(Condition):
    """The local time is from `after` up to `before`, on one of the days. It may span midnight."""

    days: Days = "all"  # type: ignore[assignment]
    after: TimeOfDay = "00:00"  # type: ignore[assignment]
    before: TimeOfDay = "24:00"  # type: ignore[assignment]

    def validate(self, profile: Profile) -> str | None:
        return "'after' and 'before' are the same time" if self.after == self.before else None

    def holds(self) -> bool:
        day, minutes_in = divmod((self.robot.clock - self.after) % WEEK, DAY)
        return day in self.days and minutes_in < ((self.before - self.after) % DAY or DAY)
