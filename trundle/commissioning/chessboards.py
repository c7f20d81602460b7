"""Finding a chessboard's inner corners in each picture of a folder."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.formats.files import read_bytes
from trundle.core.kernels import Array

FEWEST_PICTURES, _MOST_PICTURES = 5, 100
_SUFFIXES = ".png", ".jpg", ".jpeg", ".bmp", ".pgm", ".tif", ".tiff", ".webp"
_MOST_BYTES = 50_000_000  # of one picture's file
_WIDEST = 1280  # pixels; larger pictures are shrunk, or the search would take minutes
_log = logging.getLogger(__name__)

Size = tuple[int, int]  # across and down


class Chessboards(NamedTuple):
    """The chessboard corners that were found in a folder's pictures, by picture."""

    folder: Path
    pattern: Size  # of inner corners
    size: Size  # of the pictures
    corners: dict[Path, Array]  # in pixels, row by row


def parse_pattern(written: str) -> Size:
    """The numbers of inner corners across and down, from text such as `9x6`."""
    counts = re.fullmatch(r"\s*(\d{1,2})\s*[x\u00d7*]\s*(\d{1,2})\s*", written, re.IGNORECASE)
    if not counts or min(map(int, counts.groups())) < 3:
        cause = f"expected inner corners across and down, 3 or more, as in 9x6; not '{written}'"
        raise InputError.at(Place("--corners"), cause)
    return int(counts[1]), int(counts[2])


def find_chessboards(folder: Path, pattern: Size) -> Chessboards:
    """Find the board's corners in every picture of a folder.

    A picture that shows no whole board, or cannot be read, is left out with a warning.
    """
    corners: dict[Path, Array] = {}
    first: tuple[Path, Size] | None = None
    size = 0, 0
    for path in (paths := _pictures_in(folder)):
        if (picture := _read(path)) is None:
            _log.warning(f"{path}: left out, as it cannot be read as a picture")
            continue
        own = picture.shape[1], picture.shape[0]
        first = first or (path, own)
        if own != first[1]:
            sizes = "is {} x {}, but {} is {} x {}".format(*own, first[0].name, *first[1])
            raise InputError.at(Place(str(path)), f"{sizes}; all must be of one size")
        scale = min(_WIDEST / own[0], 1.0)
        picture = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        size = picture.shape[1], picture.shape[0]
        if (found := _corners_in(picture, pattern)) is None:
            _log.warning(f"{path}: left out, as it shows no whole chessboard")
        else:
            corners[path] = found
    if len(corners) < FEWEST_PICTURES:
        cause = (
            f"{len(corners)} of {len(paths)} pictures show a board of {pattern[0]}x{pattern[1]} "
            f"inner corners, and {FEWEST_PICTURES} are needed"
        )
        hint = "; --corners counts where four squares meet" * (not corners)
        raise InputError.at(Place(str(folder)), cause + hint)
    return Chessboards(folder, pattern, size, corners)


def _pictures_in(folder: Path) -> list[Path]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    except OSError as error:
        cause = f"cannot be read as a folder: {error.strerror}"
        raise InputError.at(Place(str(folder)), cause) from None
    if not (paths := [path for path in paths if path.is_file() and path.name[0] != "."]):
        raise InputError.at(Place(str(folder)), f"holds no pictures ({', '.join(_SUFFIXES)})")
    if len(paths) > _MOST_PICTURES:
        cause = f"holds {len(paths)} pictures, and the limit is {_MOST_PICTURES}; 20 are plenty"
        raise InputError.at(Place(str(folder)), cause)
    return paths


def _read(path: Path) -> Array | None:
    """A picture in grey, as the sensor took it: its EXIF orientation is ignored."""
    content = np.frombuffer(read_bytes(path, _MOST_BYTES), np.uint8)
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    try:
        return cv2.imdecode(content, cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION)
    except cv2.error:
        return None


def _corners_in(picture: Array, pattern: Size) -> Array | None:
    is_found, corners = cv2.findChessboardCornersSB(picture, pattern, None, cv2.CALIB_CB_ACCURACY)
    return corners.reshape(-1, 2) if is_found else None
