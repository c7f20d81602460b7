"""ROS map files: a YAML description and the picture that it names."""

import logging
import warnings
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Annotated, Literal

import cv2
import numpy as np
import yaml
from PIL import Image
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from trundle.core.errors import InputError, Place
from trundle.core.formats import views
from trundle.core.formats.documents import Table, load_document
from trundle.core.formats.files import is_file, write_file
from trundle.core.formats.schema import check
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.units import Angle, Length, Share

FREE, OCCUPIED, UNKNOWN = 0, 100, -1  # cell values, as in ROS's OccupancyGrid
MAX_PIXELS = 40_000_000

_UNKNOWN_GREY = 205  # the grey level that ROS saves for unexplored cells
_FORMATS = ("PPM", "PNG", "BMP", "JPEG")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RosMap:
    """An occupancy grid of FREE, OCCUPIED and UNKNOWN cells. Row 0 is the picture's bottom row."""

    cells: Array
    resolution: float  # a cell's side, in metres
    origin: Pose  # of the picture's bottom left corner


class _Description(BaseModel):
    """The YAML half of a ROS map. Unknown keys are ignored, as other tools add their own."""

    model_config = ConfigDict(allow_inf_nan=False)

    image: str
    resolution: Annotated[Length, Field(ge=0.001, le=1)]
    origin: tuple[Length, Length, Angle]
    negate: bool = False
    occupied_thresh: Share = 0.65
    free_thresh: Share = 0.196
    mode: Annotated[
        Literal["trinary", "scale", "raw"], BeforeValidator(lambda mode: str(mode).lower())
    ] = "trinary"


def load_ros_map(path: Path) -> RosMap:
    """Read a ROS map from its YAML file and the picture that the file names."""
    return load_document(path, lambda document: ros_map_from(document, path.parent))


def ros_map_from(document: Table, folder: Path) -> RosMap:
    """The map that a parsed YAML description stands for. Its picture is sought from `folder`."""
    description = check(_Description, document)
    grey, transparent = _read_picture(_find_picture(description.image, folder, document))
    classes = _classes(description)
    if _mistakes_unknown_for_floor(description) and (grey == _UNKNOWN_GREY).any():
        classes[_UNKNOWN_GREY] = UNKNOWN
        _log.warning(
            "%s: free_thresh %s would turn unexplored grey (205) into floor; it is kept unknown",
            document.place_of("free_thresh"),
            description.free_thresh,
        )
    cells = cv2.LUT(grey, classes)
    cells[transparent] = UNKNOWN
    return RosMap(cells[::-1].copy(), description.resolution, Pose(*description.origin))


def save_ros_map(ros_map: RosMap, path: Path) -> None:
    """Write `path`, and a PGM picture of the same name beside it."""
    grey = np.full(ros_map.cells.shape, _UNKNOWN_GREY, np.uint8)
    grey[ros_map.cells == FREE] = 254
    grey[ros_map.cells == OCCUPIED] = 0
    picture = path.with_suffix(".pgm")
    write_file(picture, cv2.imencode(".pgm", grey[::-1])[1].tobytes())
    description = {
        "image": picture.name,
        "mode": "trinary",
        "resolution": ros_map.resolution,
        "origin": [round(float(part), 6) for part in ros_map.origin],
        "negate": 0,
        "occupied_thresh": 0.65,
        "free_thresh": 0.196,
    }
    write_file(path, yaml.safe_dump(description, sort_keys=False, default_flow_style=None))


def _find_picture(image: str, folder: Path, document: Table) -> Path:
    # An absolute path often belongs to the computer that saved the map.
    for candidate in (folder / image, folder / PureWindowsPath(image).name):
        if is_file(candidate):
            return candidate
    cause = f"image: cannot find '{image}', nor a file of that name beside the map"
    raise InputError.at(document["image"].place, cause)


def _read_picture(path: Path) -> tuple[Array, Array]:
    """Grey levels from 0 to 255, and which pixels are transparent."""
    too_large = InputError.at(Place(str(path)), f"has more than the limit of {MAX_PIXELS:,} pixels")
    views.note_opened(path)
    Image.preinit()  # these formats' readers; Pillow would else load all that it has
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(path, formats=_FORMATS) as picture,
        ):
            if picture.width * picture.height > MAX_PIXELS:
                raise too_large
            if picture.mode.startswith("I"):  # 16 bits
                grey = (np.asarray(picture) // 256).astype(np.uint8)
                return grey, np.zeros(grey.shape, bool)
            if picture.mode == "L" and not picture.has_transparency_data:
                return np.asarray(picture), np.zeros(picture.size[::-1], bool)
            channels = np.asarray(picture.convert("RGBA"))
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError.at(
            Place(str(path)), "is not a whole PGM, PNG, BMP or JPEG picture"
        ) from None
    return cv2.transform(channels, np.array([[1, 1, 1, 0]]) / 3), channels[..., 3] < 255


def _classes(description: _Description) -> Array:
    """What each of the 256 grey levels stands for."""
    grey = np.arange(256)
    if description.mode == "raw":
        occupancy = np.where(grey <= 100, grey / 100, np.nan)
    else:
        occupancy = grey / 255 if description.negate else 1 - grey / 255
    classes = np.full(256, UNKNOWN, np.int8)
    classes[occupancy < description.free_thresh] = FREE
    classes[occupancy > description.occupied_thresh] = OCCUPIED
    return classes


def _mistakes_unknown_for_floor(description: _Description) -> bool:
    """Whether the 'unknown' grey would read as free, as with the threshold ROS 2 long saved."""
    too_lax = description.free_thresh > 1 - _UNKNOWN_GREY / 255
    return too_lax and description.mode == "trinary" and not description.negate
