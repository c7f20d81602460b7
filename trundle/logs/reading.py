"""Any log, told by what is in it and not by its name."""

from pathlib import Path

from trundle.errors import InputError, Place
from trundle.logs.carmen import read_carmen
from trundle.logs.lines import first_bytes
from trundle.logs.log import Log


def read_log(path: Path, scan_topic: str | None = None) -> Log:
    """`scan_topic` chooses among a bag's lasers."""
    if not first_bytes(path):
        raise InputError.at(Place(str(path)), "is empty")
    if scan_topic:
        raise InputError.at(Place(str(path)), f"is not a bag, so it has no topic '{scan_topic}'")
    return read_carmen(path)
