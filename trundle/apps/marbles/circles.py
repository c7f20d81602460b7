"""Detection of blue circles in an undistorted picture, whole or partly hidden.

The Hough transform (Duda and Hart, 1972) proposes circles for each blue patch, and a fit to the
patch's rim refines them. The best is cut out of the patch, or its tallest part if none fits, and
what is left is searched in turn for circles behind it.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import cv2
import numpy as np

from trundle.apps.marbles.lens import Circle
from trundle.apps.marbles.rims import fit_circle, rim_of
from trundle.core.kernels import Array

_BLUENESS, _BLUE_ABOVE = np.array([[0.8, -0.5, -0.5]]), 12  # BGR weights, and the threshold
_SMALLEST = 7  # a radius, in pixels
_LEAST_ARC = 0.25  # share of a circle's rim that must show
_POINTS_PER_PIXEL = 0.9  # along an outline, where some steps are diagonal
# a scaled patch's height in pixels; the least votes; the most circles tried per patch
_HOUGH_HEIGHT, _HOUGH_VOTES, _PROPOSALS = 24, 5, 8
_CUT_MARGIN = 2  # pixels erased beyond a circle that has been found
_TALL = 0.6  # share of a patch's tallest column above which a column is cut out
_MOST_PATCHES = 24  # so that no picture holds up a tick for long

Box = Sequence[int]  # left, top, width and height


def blue_in(picture: Array) -> Array:
    """A mask that is 255 where the picture is blue, in light or in shade, and 0 elsewhere."""
    return cv2.threshold(cv2.transform(picture, _BLUENESS), _BLUE_ABOVE, 255, cv2.THRESH_BINARY)[1]


def find_circles(
    picture: Array, blue: Array, covered: Array, is_plausible: Callable[[Circle], bool]
) -> Iterator[Circle]:
    """The plausible circles in the `blue` mask. `covered` marks the picture's valid pixels."""
    outlines = _outlines(blue)
    rim = np.vstack([np.empty((0, 4)), *(rim_of(line, picture, covered) for line in outlines)])
    unexplained, boxes = blue.copy(), [cv2.boundingRect(line) for line in outlines]
    for _ in range(_MOST_PATCHES):
        if not boxes:
            return
        left, top, width, height = box = boxes.pop(0)
        patch = unexplained[top : top + height, left : left + width]
        plausible = (fit for fit in _fits(rim, _proposals(blue, box)) if is_plausible(fit))
        if circle := next(plausible, None):
            yield circle
            x, y, radius = circle
            rim = rim[np.hypot(rim[:, 0] - x, rim[:, 1] - y) > radius + 1]
            cv2.circle(unexplained, (round(x), round(y)), round(radius) + _CUT_MARGIN, [0], -1)
        else:
            heights = np.count_nonzero(patch, axis=0)
            patch[:, heights > _TALL * heights.max()] = 0
        boxes += [cv2.boundingRect(np.add(line, (left, top))) for line in _outlines(patch)]


def _fits(rim: Array, proposals: list[Circle]) -> Iterator[Circle]:
    """The circles fitted from the proposals, best first, if enough of their rim shows."""
    fits = [fit_circle(rim, *proposal) for proposal in proposals]
    for x, y, radius, support in sorted(fits, key=lambda fit: -fit[3]):
        if radius >= _SMALLEST and support >= _LEAST_ARC * _POINTS_PER_PIXEL * math.tau * radius:
            yield Circle(x, y, radius)


def _outlines(mask: Array) -> list[Array]:
    """The outlines of the patches that are tall enough to be part of a circle, longest first."""
    found = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    tall = [line.reshape(-1, 2) for line in found if cv2.boundingRect(line)[3] > 1.5 * _SMALLEST]
    return sorted(tall, key=len, reverse=True)[:_MOST_PATCHES]


def _proposals(blue: Array, box: Box) -> list[Circle]:
    """Hough circles for the patch in a box, in the picture's pixels.

    The patch is scaled to a fixed height, so that a near marble costs no more than a far one. It is
    padded, because the centre of a half-hidden circle lies outside it.
    """
    left, top, width, height = box
    scale, margin = _HOUGH_HEIGHT / height, _HOUGH_HEIGHT // 2
    size = max(round(width * scale), 1), _HOUGH_HEIGHT
    patch = cv2.resize(
        blue[top : top + height, left : left + width], size, None, 0, 0, cv2.INTER_AREA
    )
    patch = cv2.copyMakeBorder(patch, margin, margin, margin, margin, cv2.BORDER_CONSTANT)
    found = cv2.HoughCircles(
        cv2.GaussianBlur(patch, (5, 5), 1.0), cv2.HOUGH_GRADIENT, dp=1, minDist=2, param1=100,
        param2=_HOUGH_VOTES, minRadius=_HOUGH_HEIGHT // 3, maxRadius=_HOUGH_HEIGHT,
    )  # fmt: skip
    return [
        Circle(left + (x - margin) / scale - 0.5, top + (y - margin) / scale - 0.5, radius / scale)
        for x, y, radius in ([] if found is None else found[0, :_PROPOSALS].tolist())
    ]
