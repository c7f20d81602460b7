"""Times of the week, as minutes from Monday's start by the local clock."""

import re
import time
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from trundle.core.errors import unknown

DAY, WEEK = 24 * 60, 7 * 24 * 60  # minutes
FIRST_MOMENT = "mon 08:00"  # when a simulation begins, unless it is told
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"all": range(7), "weekdays": range(5), "weekends": range(5, 7)}


def minute_now() -> int:
    """The local time now, in minutes since Monday 00:00."""
    now = time.localtime()
    return now.tm_wday * DAY + now.tm_hour * 60 + now.tm_min


def parse_time_of_day(written: object) -> int:
    """Minutes since midnight, from text such as `09:30`. `24:00` is allowed."""
    match = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])", str(written).strip())
    if not match or (minute := 60 * int(match[1]) + int(match[2])) > DAY:
        raise ValueError("expected a time of day by the 24-hour clock, as in 09:30")
    return minute


def parse_days(written: Any) -> frozenset[int]:
    """Day numbers, with Monday as 0, from a list or from names with commas between.

    A name is such as `mon`, `friday`, `sat-sun` or `weekdays`.
    """
    days = set[int]()
    for name in written if isinstance(written, list) else str(written).split(","):
        first, dash, last = str(name).strip().casefold().partition("-")
        if dash:
            days.update((_day(first) + n) % 7 for n in range((_day(last) - _day(first)) % 7 + 1))
        else:
            days.update(_GROUPS.get(first) or [_day(first)])
    if not days:
        raise ValueError("name at least one day")
    return frozenset(days)


def parse_moment(written: object) -> int:
    """Minutes since Monday 00:00, from text such as `mon 09:30`."""
    day, _, time_of_day = str(written).strip().rpartition(" ")
    if not day:
        raise ValueError("expected a day and a time, as in 'mon 09:30'")
    return (_day(day.casefold()) * DAY + parse_time_of_day(time_of_day)) % WEEK


def _day(name: str) -> int:
    for number, day in enumerate(_DAYS):
        if len(name.strip()) >= 3 and day.startswith(name.strip()):
            return number
    raise ValueError(unknown("day", name, [*(day[:3] for day in _DAYS), *_GROUPS]))


TimeOfDay = Annotated[
    int,
    BeforeValidator(parse_time_of_day),
    WithJsonSchema({"type": ["string", "integer"], "description": "a time, such as 09:30"}),
]
Days = Annotated[
    frozenset[int],
    BeforeValidator(parse_days),
    WithJsonSchema({"type": ["string", "array"], "description": "days, such as mon-fri"}),
]
Moment = Annotated[
    int,
    BeforeValidator(parse_moment),
    WithJsonSchema({"type": "string", "description": "a day and a time, such as mon 09:30"}),
]
