"""What all pictures share: the colours, and a page with a title, a legend and a scale."""

import cv2
import numpy as np

from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import INK, PAPER, Canvas, Colour, rgb, text_width, write

UNSEEN, FLOOR, WALL, MISSED = rgb("e9ebef"), PAPER, rgb("2d3340"), rgb("f0443a")
CLEANING, DRIVING, HAZARD, DOCK = rgb("35679a"), rgb("e8962e"), rgb("a23bc9"), rgb("1a9850")
HAND_OFF, FALL_BACK, VETO = rgb("00b3a4"), rgb("e6339b"), rgb("7a4a12")
FENCE = rgb("8f1d21")
ROOM_TINTS = [rgb(code) for code in ("c6e2f7", "cdeccb", "fbeab4", "e2d6f5", "bfece6", "f8dcc8")]

Legend = list[tuple[str, list[Colour]]]

_LEGEND_WIDTH, _TITLE_HEIGHT, _LINE_HEIGHT = 230, 44, 28  # pixels
_BARS = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)  # the scale bar's lengths, in metres


def framed(canvas: Canvas, title: str, legend: Legend) -> Array:
    """The canvas on a page, with a title above it and a legend and a scale bar to its right."""
    height, width = canvas.pixels.shape[:2]
    shape = (
        max(height, _LINE_HEIGHT * (len(legend) + 2)) + _TITLE_HEIGHT,
        max(width + _LEGEND_WIDTH, text_width(title, 0.7) + 24),
    )
    page = np.full((*shape, 3), PAPER, np.uint8)
    page[_TITLE_HEIGHT : _TITLE_HEIGHT + height, :width] = canvas.pixels
    write(page, title, (12, 30), 0.7)
    left, y = width + 18, _TITLE_HEIGHT + 16
    for name, colours in legend:
        half, step = (1 if name.startswith("route") else 8), 24 // len(colours)
        for index, colour in enumerate(colours):
            page[y - half : y + half, left + index * step : left + (index + 1) * step] = colour
        if colours == [FLOOR]:
            cv2.rectangle(page, (left, y - half), (left + 23, y + half), UNSEEN, 2)
        write(page, name, (left + 34, y + 5))
        y += _LINE_HEIGHT
    metres = max((m for m in _BARS if m * canvas.scale <= 160), default=_BARS[0])
    end = left + round(metres * canvas.scale)
    bar = np.array([[left, y + 14], [left, y + 20], [end, y + 20], [end, y + 14]])
    cv2.polylines(page, [bar], False, INK, 2)
    write(page, f"{metres} m", (end + 8, y + 24))
    return page


def as_png(pixels: Array) -> bytes:
    """An image as the bytes of a PNG file."""
    return cv2.imencode(".png", pixels)[1].tobytes()


def is_page(png: bytes) -> bool:
    """Whether a file's bytes are a picture that `framed` made: by its margin, and by its map."""
    pixels = cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_COLOR) if png else None
    if pixels is None or len(pixels) <= _TITLE_HEIGHT:
        return False
    has_map = (pixels[_TITLE_HEIGHT] == UNSEEN).all(axis=1).any()
    return bool(has_map and (pixels[0] == PAPER).all())
