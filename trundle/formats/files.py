"""Finding, reading and safely writing files."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from trundle.errors import InputError, Place, unknown

MAX_TEXT_BYTES = 256_000
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Shelf:
    """A folder of YAML files that ship with Trundle and go by their bare names."""

    kind: str
    folder: Path

    def names(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.yaml"))

    def find(self, name: str | Path) -> Path:
        """The shipped file of that name, or else the user's file at that path."""
        if name in self.names():
            return self.folder / f"{name}.yaml"
        path = Path(name)
        if path.suffix or len(path.parts) > 1 or is_file(path):
            return path
        raise InputError.at(Place(str(name)), unknown(self.kind, str(name), self.names()))


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but false too for a name that no file could have."""
    return os.path.isfile(path)  # noqa: PTH113


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be read: {error.strerror}") from None
    if len(content) > limit:
        raise InputError.at(Place(str(path)), f"is larger than the limit of {limit:,} bytes")
    return content


def read_text(path: Path) -> str:
    content = read_bytes(path, MAX_TEXT_BYTES)
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        place = Place(str(path), content.count(b"\n", 0, error.start) + 1)
        raise InputError.at(place, "is not UTF-8 text; save the file as UTF-8") from None


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` once it is whole, and not before."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be written: {error.strerror}") from None
    finally:
        if is_file(draft):
            draft.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be a folder: {error.strerror}") from None
    if not os.access(path, os.W_OK):
        raise InputError.at(Place(str(path)), "cannot be written to")
