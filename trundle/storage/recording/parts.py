"""The files of a recording: run.mcap is the newest part, and older ones are numbered from 1."""

import math
import re
from pathlib import Path

from trundle.core.errors import InputError, Place
from trundle.core.formats.files import expect_own
from trundle.storage.recording.records import is_unfinished

NEWEST, OLDER = "run.mcap", "run.[0-9]*.mcap"
SIGNATURE = rb"^$|^\x89MCAP0.{11}\x04\0\0\0ros2\x07\0\0\0trundle"  # its profile and library
DEFAULT_CAP, _LEAST_CAP = 1e9, 4e6  # bytes, for all the parts together
PARTS_IN_A_CAP = 4
_UNITS = {"M": 1e6, "G": 1e9, "T": 1e12}


def parse_cap(written: str | None) -> float:
    """The bytes in a size such as "500 MB"; infinite for "none", and the default for None."""
    if written is None or written == "none":
        return math.inf if written else DEFAULT_CAP
    size = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([MGT])B?\s*", str(written), re.IGNORECASE)
    if not size or (cap := float(size[1]) * _UNITS[size[2].upper()]) < _LEAST_CAP:
        raise ValueError(f"expected 4 MB or more, as in 500MB or 2GB, or 'none'; got '{written}'")
    return cap


def older_part(newest: Path, number: int) -> Path:
    """The path that a part has once a later one has been begun."""
    return newest.with_suffix(f".{number:04}.mcap")


def keep_unfinished(folder: Path) -> None:
    """Rename the recording of a run that was killed: a restart must not wipe out why it died."""
    path, kept = folder / NEWEST, folder / "run.unfinished.mcap"
    try:
        if is_unfinished(path):
            expect_own(kept, SIGNATURE)
            path.replace(kept)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be written: {error.strerror}") from None
