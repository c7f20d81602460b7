"""A picture with metres for coordinates."""

from typing import TYPE_CHECKING

import cv2
import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array

if TYPE_CHECKING:
    from trundle.core.lettering import Lettering

Colour = tuple[int, int, int]  # blue, green, red

INK: Colour = (60, 50, 45)
PAPER: Colour = (255, 255, 255)

FINEST = 130.0  # pixels to a metre
_SUBPIXEL_BITS = 4  # fractional bits of the coordinates that OpenCV draws lines with
_EM = 28  # pixels to the em of an installed font that match OpenCV's text of size 1
_STRIP = 64  # rows that are blended at a time, to save memory


def rgb(code: str) -> Colour:
    """The colour of a hex code such as 'e9ebef', in OpenCV's order of blue, green, red."""
    red, green, blue = bytes.fromhex(code)
    return blue, green, red


def write(pixels: Array, text: str, at: tuple[int, int], size: float = 0.55) -> None:
    """Draw text, with the left end of its baseline at the pixel (x, y)."""
    if text.isascii():  # all that OpenCV's font is sure to have
        cv2.putText(pixels, text, at, cv2.FONT_HERSHEY_SIMPLEX, size, INK, 1, cv2.LINE_AA)
        return
    mask, baseline = _lettered(text, size)
    left, top = at[0], at[1] - baseline
    under = pixels[
        max(top, 0) : max(top + mask.height, 0), max(left, 0) : max(left + mask.width, 0)
    ]
    ink = np.asarray(mask)[max(-top, 0) :, max(-left, 0) :][: under.shape[0], : under.shape[1]]
    alpha = ink[..., None] / 255
    under[:] = np.rint(under * (1 - alpha) + np.multiply(INK, alpha))


def text_width(text: str, size: float = 0.55) -> int:
    """The width in pixels of text drawn at that size."""
    if not text.isascii():
        return _lettered(text, size).mask.width
    return int(cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, size, 1)[0][0])


def _lettered(text: str, size: float) -> "Lettering":
    from trundle.core.lettering import lettering  # most runs are spared loading FreeType

    return lettering(text, round(_EM * size))


class Canvas:
    """An image of the box round some points, drawn on in metres. `scale` is pixels to a metre.

    Each method takes a `frame`: the pose, in the canvas's plane, of the frame that its points are
    in.
    """

    def __init__(
        self,
        points: Array,
        background: Colour,
        margin: float = 0.5,
        longest_side: int = 1300,
        finest: float = FINEST,
    ) -> None:
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        self.scale = min(longest_side / float((high - low).max()), finest)
        width, height = np.ceil((high - low) * self.scale).astype(int)
        self._top_left = np.array([low[0], high[1]])
        self.pixels = np.full((height, width, 3), background, np.uint8)

    def to_pixels(self, points: Array, frame: Pose) -> Array:
        """Points in metres in `frame`, as fractional pixels: x to the right and y downward."""
        pixels: Array = (frame.transform(points) - self._top_left) * (self.scale, -self.scale) - 0.5
        return pixels

    def fill(self, mask: Array, grid: Grid, frame: Pose, colour: Colour) -> None:
        """Paint the grid cells where `mask` is true, with smoothed edges."""
        cells = np.array([[0, 0], [0, 1], [1, 0]])
        target = self.to_pixels(grid.centres(cells), frame)
        warp = cv2.getAffineTransform(cells[:, ::-1].astype(np.float32), target.astype(np.float32))
        cover = cv2.warpAffine(mask.view(np.uint8) * np.uint8(255), warp, self.pixels.shape[1::-1])
        for top in range(0, len(cover), _STRIP):
            pixels, covers = self.pixels[top : top + _STRIP], cover[top : top + _STRIP]
            where = covers > 0
            alpha = covers[where, None] / np.float32(255)
            pixels[where] = pixels[where] * (1 - alpha) + np.array(colour, np.float32) * alpha

    def line(self, points: Array, frame: Pose, colour: Colour, thickness: int = 1) -> None:
        """Draw a polyline through points in metres. `thickness` is in pixels."""
        fixed = np.rint(self.to_pixels(points, frame) * 2**_SUBPIXEL_BITS).astype(np.int32)
        cv2.polylines(self.pixels, [fixed], False, colour, thickness, cv2.LINE_AA, _SUBPIXEL_BITS)

    def disc(self, point: Point, frame: Pose, radius: float, colour: Colour) -> None:
        """Draw a filled circle whose radius is in metres, but at least two pixels."""
        size = max(round(radius * self.scale), 2)
        cv2.circle(self.pixels, self._pixel(point, frame), size, colour, -1, cv2.LINE_AA)

    def label(self, text: str, point: Point, frame: Pose) -> None:
        """Draw text on a white box, centred on a point in metres."""
        (x, y), half = self._pixel(point, frame), text_width(text, 0.5) // 2
        cv2.rectangle(self.pixels, (x - half - 5, y - 11), (x + half + 5, y + 10), PAPER, -1)
        write(self.pixels, text, (x - half, y + 5), 0.5)

    def _pixel(self, point: Point, frame: Pose) -> tuple[int, int]:
        x, y = self.to_pixels(np.array(point), frame)
        return round(x), round(y)
