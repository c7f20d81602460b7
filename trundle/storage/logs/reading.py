"""Reading any kind of log, which is recognised by its content and not by its name."""

import os
import re
from pathlib import Path

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.storage.logs.bag import read_bag
from trundle.storage.logs.carmen import read_carmen
from trundle.storage.logs.lines import first_bytes, numbered_lines
from trundle.storage.logs.log import Log
from trundle.storage.logs.recording import is_recording, read_recording
from trundle.storage.logs.storage import storage_of
from trundle.storage.recording.parts import NEWEST
from trundle.storage.recording.reader import Recording

_METADATA, _METADATA_MARK = "metadata.yaml", b"rosbag2_bagfile_information"
_PART = re.compile(r"(.*)_(\d+)\.(?:db3|mcap|bag)(?:\.zstd)?")  # of a split bag


def read_log(path: Path, scan_topic: str | None = None) -> Log:
    """Read a CARMEN log, a ROS bag or a recording. `scan_topic` chooses among a bag's lasers."""
    place = Place(str(path))
    log = _read(path, place, scan_topic)
    if not any(np.isfinite(scan.ranges).any() for scan in log.scans):
        raise InputError.at(place, "has scans, but no beam of them has a return")
    return log


def _read(path: Path, place: Place, scan_topic: str | None) -> Log:
    notes: list[str] = []
    files = _files_of(path, notes)
    if storage_of(files[0]) is None:
        if scan_topic:
            raise InputError.at(place, f"is not a bag, so it has no topic '{scan_topic}'")
        return read_carmen(files[0])
    if not is_recording(files[0]):
        return read_bag(place, files, scan_topic, notes)
    if scan_topic not in (None, "scan", "/scan"):
        raise InputError.at(place, f"has its scans on /scan, and none on '{scan_topic}'")
    with Recording(files[0]) as recording:
        return read_recording(recording)


def _files_of(path: Path, notes: list[str]) -> list[Path]:
    if os.path.isdir(path):  # noqa: PTH112 (it never raises)
        return _files_in(path, notes)
    start = first_bytes(path, 64)
    if not start:
        raise InputError.at(Place(str(path)), "is empty")
    return _files_in(path.parent, notes) if _METADATA_MARK in start else [path]


def _files_in(folder: Path, notes: list[str]) -> list[Path]:
    """A run's recording, or the parts of one bag. A killed recorder leaves no metadata."""
    place = Place(str(folder))
    try:
        files = sorted(path for path in folder.iterdir() if path.is_file())
    except OSError as error:
        raise InputError.at(place, f"cannot be read: {error.strerror}") from None
    if folder / NEWEST in files:
        return [folder / NEWEST]
    bags = {path.name.removesuffix(".zstd"): path for path in files[::-1] if storage_of(path)}
    if not bags:
        raise InputError.at(place, f"is a folder with no ROS bag and no {NEWEST} in it")
    if folder / _METADATA in files:
        words = {word for _, line in numbered_lines(folder / _METADATA) for word in line.split()}
        listed = {Path(word).name.removesuffix(".zstd") for word in words if _PART.fullmatch(word)}
        if missing := sorted(listed - bags.keys()):
            notes.append(f"parts of the bag are missing or unreadable: {', '.join(missing)}")
    if len(bags) == 1:
        return list(bags.values())
    parts = [part for name in bags if (part := _PART.fullmatch(name))]
    if len(parts) < len(bags) or len({part[1] for part in parts}) > 1:
        raise InputError.at(place, f"holds several bags; name one of {', '.join(sorted(bags))}")
    return [bags[part[0]] for part in sorted(parts, key=lambda part: int(part[2]))]
