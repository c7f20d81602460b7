"""The lines of a large text file, plain or gzipped."""

import codecs
import gzip
import io
import math
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from trundle.core.errors import InputError, Place
from trundle.storage.logs.trajectories import LARGEST

GZIP_MARK = b"\x1f\x8b"
_BLOCK = 1 << 16  # bytes read at a time
_LONGEST_LINE = 1 << 20  # characters
_MOST_BYTES = 2_000_000_000
# The highest compression ratio (real logs have about 5), and a size that is always allowed.
_MOST_PACKING, _HARMLESS_BYTES = 200, 20_000_000  # real logs pack about 5 to 1


class BrokenOffError(InputError):
    """A gzip stream that is cut short. The lines read so far are sound."""


def first_bytes(path: Path, count: int = 16) -> bytes:
    """The start of a file. A pipe, a device or an unreadable file raises an InputError."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError.at(Place(str(path)), "is a pipe or a device; save it to a file first")
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be read: {error.strerror}") from None


def most_unpacked(path: Path) -> int:
    """The most bytes that a file may unpack to. More is no log, and could fill memory or disk."""
    return max(_MOST_PACKING * path.stat().st_size, _HARMLESS_BYTES)


def numbers_in(words: list[str]) -> list[float]:
    """The words as floats. Raises a ValueError that names the first unusable one."""
    numbers = []
    for word in words:
        try:
            numbers.append(float(word))
        except ValueError:
            numbers.append(math.nan)
        if not abs(numbers[-1]) < LARGEST:
            raise ValueError(f"{word[:20]!r} is not a usable number")
    return numbers


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Each line, stripped, with its number from 1. Blank lines and comments are skipped."""
    number, unfinished = 0, ""
    try:
        for text in _decoded(_blocks(path)):
            *lines, unfinished = (unfinished + text).split("\n")
            for line in map(str.strip, lines):
                number += 1
                if line and not line.startswith("#"):
                    yield number, line
            if len(unfinished) > _LONGEST_LINE:
                raise InputError.at(
                    Place(str(path), number + 1), "is too long to be a line of text"
                )
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        place = Place(str(path), number + 1)
        if isinstance(error, EOFError):
            raise BrokenOffError.at(place, "the gzip stream is cut short here") from None
        # Damage shows only some way on, so the lines before it cannot be trusted either.
        raise InputError.at(place, f"the gzip stream is damaged by here ({error})") from None
    except OSError as error:
        raise InputError.at(Place(str(path)), f"cannot be read: {error.strerror}") from None


def _blocks(path: Path) -> Iterator[bytes]:
    is_packed = first_bytes(path).startswith(GZIP_MARK)
    limit = min(most_unpacked(path), _MOST_BYTES)
    with gzip.open(path) if is_packed else path.open("rb") as file:
        while block := file.read1(_BLOCK):
            if file.tell() > limit:
                verb = "unpacks to" if is_packed else "holds"
                raise InputError.at(Place(str(path)), f"{verb} over the limit of {limit:,} bytes")
            yield block


def _decoded(blocks: Iterator[bytes]) -> Iterator[str]:
    """The blocks as text with uniform line ends.

    Only numbers and keywords matter, so odd bytes are let through.
    """
    first = next(blocks, b"")
    is_wide = first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8")(errors="replace")
    lines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for block in chain([first], blocks):
        # A power cut leaves a run of zeros, and files joined end to end keep their marks.
        yield lines.decode(block).replace("\0", "").replace("\ufeff", "")
    yield lines.decode(b"", final=True) + "\n"
