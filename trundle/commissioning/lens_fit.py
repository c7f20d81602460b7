"""Fitting a camera's lens to chessboards, by Zhang's method (2000) as OpenCV has it."""

import logging
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from pydantic import ValidationError

from trundle.commissioning.calibration import Change
from trundle.commissioning.chessboards import Chessboards
from trundle.core.errors import InputError, Place
from trundle.core.kernels import Array
from trundle.hardware.camera import Camera

_WORST_FIT = 0.003  # greatest residual, as a share of the width: about a pixel in 320
_LEAST_TILT = math.radians(15)  # between two boards; parallel ones leave the focal length open
_LEAST_REACH = 0.7  # of the way from the picture's centre to its corner
_TO_THE_CORNERS = "add pictures with the board in the picture's corners"


class LensFit(NamedTuple):
    """A camera with its fitted lens, and the fit's reprojection error."""

    camera: Camera
    error: float  # the RMS distance between corners as found and as fitted, in pixels


def fit_lens(boards: Chessboards, camera: Camera) -> LensFit:
    """Fit the focal lengths, principal point and distortion; `camera` keeps its mount and size."""
    place, (width, height) = Place(str(boards.folder)), boards.size
    if not math.isclose(width / height, camera.size[0] / camera.size[1], rel_tol=0.01):
        cause = "the pictures have not the shape of the camera's `size`, {} x {}"
        raise InputError.at(place, cause.format(*camera.size))
    flat = np.indices((1, *boards.pattern[::-1]), np.float32).reshape(3, -1)[::-1].T.copy()
    found = list(boards.corners.values())
    error, matrix, coefficients, rotations, *_, errors = cv2.calibrateCameraExtended(
        [flat] * len(found), found, boards.size, np.eye(3), np.zeros(5), flags=cv2.CALIB_FIX_K3
    )
    if not errors.max() <= _WORST_FIT * width:
        worst = Place(str(list(boards.corners)[errors.argmax()]))
        advice = "is it blurred, bent or from another camera? Take it out, and check --corners"
        raise InputError.at(worst, f"its corners fit {errors.max():.1f} pixels off; {advice}")
    normals = np.array([cv2.Rodrigues(rotation)[0][:, 2] for rotation in rotations])
    if np.abs(normals @ normals.T).min() > math.cos(_LEAST_TILT):
        cause = "the board faces the same way in every picture; tilt it by 30 degrees, each way"
        raise InputError.at(place, cause)
    try:
        fitted = _with_lens(camera, matrix, coefficients.ravel(), boards.size)
    except ValidationError:
        cause = f"the fitted lens makes no sense over the whole picture; {_TO_THE_CORNERS}"
        raise InputError.at(place, cause) from None
    if (
        np.hypot(*(np.vstack(found) - matrix[:2, 2]).T).max()
        < _LEAST_REACH * math.hypot(width, height) / 2
    ):
        notice = f"{boards.folder}: the distortion at the rim is a guess; {_TO_THE_CORNERS}"
        logging.getLogger(__name__).warning(notice)
    return LensFit(fitted, error)


def lens_changes(number: int, before: Camera, after: Camera) -> Iterator[Change]:
    """Yield the changes that write a fitted lens into the profile's sensor of that number.

    A list or a table that is already there keeps its layout.
    """
    at = "sensors", number
    yield Change((*at, "field_of_view"), f"{after.field_of_view:.4f} rad")
    yield Change((*at, "aspect"), f"{after.aspect:.4f}")
    centre = [f"{share:.2%}" for share in after.centre]
    if "centre" in before.model_fields_set:
        yield from (Change((*at, "centre", index), text) for index, text in enumerate(centre))
    else:
        yield Change((*at, "centre"), f"[{', '.join(centre)}]")
    terms = {name: f"{value:.5f}" for name, value in after.distortion}
    if "distortion" in before.model_fields_set and before.distortion.model_fields_set:
        yield from (Change((*at, "distortion", name), text) for name, text in terms.items())
    else:
        yield Change((*at, "distortion"), f"{{{', '.join(map(': '.join, terms.items()))}}}")


def _with_lens(camera: Camera, matrix: Array, coefficients: Array, size: tuple[int, int]) -> Camera:
    lens = {
        "field_of_view": 2 * math.atan(size[0] / 2 / matrix[0, 0]),
        "aspect": matrix[1, 1] / matrix[0, 0],
        "centre": ((matrix[:2, 2] + 0.5) / size).tolist(),
        "distortion": dict(zip(("k1", "k2", "p1", "p2"), coefficients[:4].tolist(), strict=True)),
    }
    return Camera.model_validate(camera.model_dump() | lens)
