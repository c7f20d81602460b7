"""A home's files. Each is replaced whole or not at all, so a power cut leaves the last good one."""

import fcntl
import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import MAX_BYTES
from trundle.core.formats.files import (
    NOT_OURS,
    is_file,
    is_signed,
    make_folder,
    read_bytes,
    read_text,
    write_file,
)
from trundle.core.formats.schema import FormatVersion, Section
from trundle.core.geometry import Pose
from trundle.perception.home.markings import Markings, load_markings, markings_from_text
from trundle.perception.home.memory import Memory, Near
from trundle.perception.rooms.room_map import RoomMap
from trundle.storage.pictures.page import is_page

MOST_RUNS = 1000  # past runs that runs.json keeps

_PLACE_SIGNATURE = rb'^\0*$|^{"format":\d+,"pose"'  # a power cut may leave it empty
_TEMPLATE = Path(__file__).parent / "home.txt"
_ROOMS_HEADING = (
    "\n# Each room goes by the name at a point in it. Rooms of one name are one room.\nrooms:\n"
)


def default_folder(robot: str) -> Path:
    """The folder in the user's XDG data directory where the named robot keeps its home."""
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(data) / "trundle" / "homes" / "".join(c if c.isalnum() else "-" for c in robot)


class PastRun(Section):
    """One entry of runs.json. `began` is an ISO 8601 time; `coverage` is from 0 to 1."""

    began: str
    mission: str
    status: str
    reason: str = ""
    seconds: float = 0.0
    area_m2: float = 0.0
    coverage: float = 0.0


class _Runs(Section):
    """The content of runs.json."""

    format: FormatVersion = 1
    runs: list[PastRun]


class _Place(Section):
    """The robot's map pose, saved more often than the map: in a bare room both ends look alike."""

    format: FormatVersion = 1
    pose: tuple[Near, Near, float]


class HomeFolder:
    """The paths of a home's files, and the reading and writing of them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.markings_file, self.memory_file = path / "home.yaml", path / "memory.npz"
        self.runs_file, self.picture_file = path / "runs.json", path / "home.png"
        self.place_file = path / "place.json"

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Lock the folder against other processes. The lock ends with this one, however it ends."""
        make_folder(self.path)
        handle = os.open(self.path, os.O_RDONLY)
        try:
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError.at(Place(str(self.path)), "is in use by another run") from None
            for draft in self.path.glob(".*.*.[0-9]*.part"):
                with suppress(OSError):
                    draft.unlink()
            yield
        finally:
            os.close(handle)

    def markings(self) -> Markings:
        """What people have marked in home.yaml; nothing if there is no such file."""
        return load_markings(self.markings_file) if is_file(self.markings_file) else Markings()

    def markings_text(self) -> str:
        """The text of home.yaml, or of the template if there is no such file."""
        if is_file(self.markings_file):
            return read_text(self.markings_file)
        name = json.dumps(self.path.resolve().name.encode(errors="replace").decode())
        return _TEMPLATE.read_text(encoding="utf-8").replace("NAME", name)

    def list_rooms(self, rooms: RoomMap) -> None:
        """Add the rooms to home.yaml, for people to rename, unless it has that key already."""
        text = self.markings_text()
        lines = "".join(
            f"  - {{name: {room.name}, at: [{room.centre[0]:.2f}, {room.centre[1]:.2f}]}}\n"
            for room in rooms.rooms
        )
        text = text.rstrip("\n") + "\n" + _ROOMS_HEADING + lines
        try:
            markings_from_text(text, str(self.markings_file))
        except InputError:
            return  # it has the key, or is laid out so that nothing can follow
        write_file(self.markings_file, text)

    def memory(self) -> Memory | None:
        """What the robot remembers, with its pose from place.json if that is sound; or None."""
        if not self.memory_file.exists():
            return None
        memory = Memory.unpack(
            read_bytes(self.memory_file, MAX_BYTES), Place(str(self.memory_file))
        )
        with suppress(InputError, ValidationError):  # it is only a hint
            stored = _Place.model_validate_json(read_bytes(self.place_file, MAX_BYTES))
            return replace(memory, pose=Pose(*stored.pose))
        return memory

    def write_place(self, pose: Pose) -> None:
        """Save the robot's pose in the map frame to place.json, unless that is someone else's."""
        if not is_file(self.place_file) or is_signed(self.place_file, _PLACE_SIGNATURE):
            write_file(self.place_file, _Place(pose=pose).model_dump_json() + "\n")

    def write_picture(self, png: bytes) -> None:
        """Save home.png. One that Trundle did not draw is kept, with a warning."""
        if is_file(self.picture_file) and not is_page(read_bytes(self.picture_file, MAX_BYTES)):
            logging.getLogger(__name__).warning(f"{self.picture_file}: {NOT_OURS}; it is kept")
        else:
            write_file(self.picture_file, png)

    def runs(self) -> list[PastRun]:
        """The past runs, oldest first."""
        if not self.runs_file.exists():
            return []
        place = Place(str(self.runs_file))
        try:
            stored = _Runs.model_validate_json(read_bytes(self.runs_file, MAX_BYTES))
        except ValidationError as error:
            is_newer = any(part["loc"] == ("format",) for part in error.errors())
            cause = "is of a format that needs a newer Trundle" if is_newer else "is damaged"
            raise InputError.at(place, f"{cause}; it is only the list of past runs") from None
        return stored.runs

    def write_runs(self, runs: list[PastRun]) -> None:
        """Save the newest `MOST_RUNS` of these to runs.json."""
        write_file(self.runs_file, _Runs(runs=runs[-MOST_RUNS:]).model_dump_json(indent=1) + "\n")
