"""Finding, reading and safely writing files."""

import codecs
import inspect
import logging
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import BinaryIO

from trundle.core.errors import InputError, Place, unknown
from trundle.core.formats import views
from trundle.core.formats.binary import binary_kind
from trundle.core.registry import Registry

MAX_TEXT_BYTES = 256_000
NOT_OURS = "would be replaced, and is yours or has been edited"
_SIGNED_WITHIN = 2000  # bytes
_PLAIN_SPACES = {0xA0: " ", 0x202F: " ", 0x200B: None}  # no-break and zero-width spaces
# Byte order marks; UTF-32's come first, as one of them begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


FOLDERS = Registry[Path]("folder", "trundle.apps.*")  # the packages that have called `ship`


def ship(package: str) -> None:
    """Let the YAML files of a Python package go by their bare names, as Trundle's own do.

    Call it as `trundle.ship(__name__)` in the package's `__init__.py`. The files lie in its folders
    `missions`, `subtrees`, `robots` and `worlds`, and hide shipped ones of the same names.
    """
    FOLDERS.add(package, Path(inspect.getfile(sys.modules[package])).parent, package)


@dataclass(frozen=True)
class Shelf:
    """The YAML files of one kind that go by their bare names: Trundle's own, and plugins'."""

    kind: str
    folder: Path
    made_up: tuple[str, ...] = ()  # names that have no file

    @property
    def folders(self) -> list[Path]:
        """The folders to search, in order: the first that has a name wins."""
        return [*(root / f"{self.kind}s" for root in [*FOLDERS.values()][::-1]), self.folder]

    def names(self) -> list[str]:
        """Every name on the shelf, sorted."""
        files = (path for folder in self.folders for path in folder.glob("*.yaml"))
        return sorted({*self.made_up, *(path.stem for path in files)})

    def find(self, name: str | Path) -> Path:
        """The shipped file of that name, or else the user's file at that path."""
        if name in self.names():
            files = [folder / f"{name}.yaml" for folder in self.folders]
            return next(filter(Path.is_file, files), files[-1])
        path = Path(name)
        if not path.suffix and is_file(beside := Path(f"{name}.yaml")):
            return beside
        if path.suffix or len(path.parts) > 1 or is_file(path):
            return path
        raise InputError.at(Place(str(name)), unknown(self.kind, str(name), self.names()))

    def choose_beside(self, folder: Path, name: str, place: Place) -> str | Path:
        """What a name written in a file refers to: a shipped name, or else a file in `folder`."""
        if name in self.names():
            return str(name)
        if not is_file(beside := folder / name):
            known = [*self.names(), *(file.name for file in folder.glob("*.y*ml"))]
            raise InputError.at(place, unknown(self.kind, name, known))
        return beside


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but false too for a name that no file could have."""
    is_there = views.text_in_place_of(path) is not None or os.path.isfile(path)  # noqa: PTH113
    return is_there and not views.is_hidden(path)


def read_bytes(path: Path, limit: int, is_text: bool = False) -> bytes:
    """A file's bytes, through any `FileView`; `InputError` if unreadable or over `limit` bytes."""
    if views.is_hidden(path):
        raise InputError.at(Place(str(path)), "lies outside the mission's folder")
    views.note_opened(path)
    text = views.text_in_place_of(path)
    content = _from_disk(path, limit + 1) if text is None else text.encode(errors="replace")
    if is_text and (kind := binary_kind(content, _encoding_of(content))):
        raise InputError.at(Place(str(path)), f"is {kind}, where a text file is expected")
    if len(content) > limit:
        raise InputError.at(Place(str(path)), f"is larger than the limit of {limit:,} bytes")
    return content


def _from_disk(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except ValueError:
        raise InputError.at(Place(repr(str(path))), "is not a possible file name") from None
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be read: {error.strerror}") from None


def read_text(path: Path) -> str:
    """A file's text, in whichever encoding an editor saved it.

    Accents are composed (NFC), and line ends and unusual spaces are made plain.
    """
    content = read_bytes(path, MAX_TEXT_BYTES, is_text=True)
    encoding = _encoding_of(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        place = Place(str(path), content.count(b"\n", 0, error.start) + 1)
        raise InputError.at(place, "is not text that can be read; save it as UTF-8") from None
    if encoding == "cp1252":
        _say_once(f"{path}: not UTF-8, so read as Windows-1252; save it as UTF-8 to be sure")
    return re.sub(r"\r\n?", "\n", unicodedata.normalize("NFC", text)).translate(_PLAIN_SPACES)


def _encoding_of(content: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    if content.count(0) > len(content) / 4:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        # One stray byte in what is otherwise UTF-8 is a fault to be told, not another encoding.
        return "cp1252" if content.decode(errors="ignore").isascii() else "utf-8"
    return "utf-8"


@cache
def _say_once(notice: str) -> None:
    logging.getLogger(__name__).warning(notice)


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
        _sync_folder(path.parent)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be written: {error.strerror}") from None
    finally:
        if is_file(draft):
            draft.unlink()


def _sync_folder(path: Path) -> None:
    """Flush a folder to disk, so that a power cut cannot bring a replaced file back."""
    with suppress(OSError):  # not every file system can
        handle = os.open(path, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file atomically, so that it is never seen half written. Text is saved as UTF-8."""
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def is_signed(path: Path, signature: bytes) -> bool:
    """Whether there is a file at `path` whose start holds the regular expression `signature`."""
    return path.is_file() and bool(re.search(signature, _from_disk(path, _SIGNED_WITHIN), re.S))


def expect_own(path: Path, signature: bytes) -> None:
    """Raise `InputError` if `path` is a file that does not start as Trundle's of its kind do."""
    if is_file(path) and path.stat().st_size and not is_signed(path, signature):
        raise InputError.at(Place(str(path)), f"{NOT_OURS}; delete it, or choose another name")


def make_folder(path: Path) -> None:
    """Create a folder and its parents if need be; raise `InputError` unless it is writable."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be a folder: {error.strerror}") from None
    if not os.access(path, os.W_OK):
        raise InputError.at(Place(str(path)), "cannot be written to")
