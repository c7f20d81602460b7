"""The four walls of the room that the robot stands in, from the faces that it has heard.

Sound goes through an open door too, but only from within the door's width. So the room reaches at
least as far as the way is open over a stretch that is wider than any door.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.apps.sonar.faces import STRIP, WIDEST_DOOR, Face, Faces
from trundle.core.geometry import Pose
from trundle.core.kernels import Array

DEEPEST_ALCOVE = 0.92  # metres; what lies further behind a narrow opening is another room

_OUT_OF_REACH = 0.8  # metres of a room's width from which the sonars may never listen
_SLACK = 0.03  # metres that a wall may lie short of where the room is known to reach
_APART = 0.1  # metres in depth that make two faces distinct
_LEAST_STRIPS, _CLOSE = 2, 1.3  # a dead end must be heard in so many strips, within these metres
_BESIDE = 6  # strips on each side of a face in which no echo may have come from further off


class Bounds(NamedTuple):
    """The four sides of a rectangular room, as distances in metres from the map's origin.

    The sides lie a quarter turn apart, starting at `heading`. `offsets` are the walls, and infinite
    where none is known. The room surely reaches out to `open_to`. `guesses` are the offsets, but
    with any uncontradicted face standing in for a wall that is not known.
    """

    heading: float
    offsets: tuple[float, ...]
    open_to: tuple[float, ...]
    guesses: tuple[float, ...]

    def depths_of(self, points: Array) -> Array:
        """How far out each map point lies toward each of the four sides, in metres."""
        x, y = np.moveaxis(Pose(theta=-self.heading).transform(points), -1, 0)
        return np.stack([x, y, -x, -y], axis=-1)

    @property
    def size(self) -> tuple[float, float] | None:
        """The room's length and width in metres, if all four walls are known."""
        width, length = sorted(self.guesses[side] + self.guesses[side + 2] for side in (0, 1))
        return (length, width) if math.isfinite(length) else None

    def reaches_past(self, earlier: "Bounds") -> bool:
        """Whether a wall of the `earlier` bounds has since proved to stand within the room."""
        return any(np.greater(self.guesses, np.add(earlier.guesses, _APART)))

    def ring(self, visited: Array, beyond: float) -> Array:
        """The room's four corners in the map frame.

        A side with no known wall lies `beyond` metres past the places visited.
        """
        furthest = self.depths_of(visited).max(axis=0) + beyond
        ahead, left, behind, right = np.where(np.isfinite(self.guesses), self.guesses, furthest)
        corners = [(ahead, left), (-behind, left), (-behind, -right), (ahead, -right)]
        return Pose(theta=self.heading).transform(np.array(corners))


def find_bounds(faces: Faces) -> Bounds:
    """The room's bounds, from the faces heard so far.

    A second pass assumes narrower doors in a narrow room, which has no open stretch as wide as the
    widest door, but has no such door either.
    """
    first = _bounds(faces, [WIDEST_DOOR] * 4).offsets
    widths = (first[(side + 1) % 4] + first[side - 1] for side in range(4))
    return _bounds(faces, [min(WIDEST_DOOR, width - _OUT_OF_REACH) for width in widths])


def _bounds(faces: Faces, doors: list[float]) -> Bounds:
    open_to = tuple(map(_surely_open, faces.depths, doors))
    offsets = tuple(_wall(faces, side, least) for side, least in enumerate(open_to))
    guesses = tuple(
        offset if math.isfinite(offset) else _guess(faces, side)
        for side, offset in enumerate(offsets)
    )
    return Bounds(faces.heading, offsets, open_to, guesses)


def _guess(faces: Faces, side: int) -> float:
    likely = [
        face
        for face in faces.on_side[side]
        if (face.is_flat and faces.is_outermost(face)) or _is_back_wall(faces, face)
    ]
    return faces.offset(max(likely, key=lambda face: len(face.strips))) if likely else math.inf


def _is_back_wall(faces: Faces, face: Face) -> bool:
    deepest = max(faces.depths[face.side].values())
    return deepest < faces.offset(face) + _APART and _is_dead_end(faces, face)


def _surely_open(depths: dict[int, float], door: float) -> float:
    strips: list[int] = []
    for strip, depth in sorted(depths.items(), key=lambda item: -item[1]):
        strips.append(strip)
        if (max(strips) - min(strips)) * STRIP > door:
            return depth
    return -math.inf


def _wall(faces: Faces, side: int, least: float) -> float:
    beyond = [face for face in faces.on_side[side] if faces.offset(face) >= least - _SLACK]
    near = [f for f in beyond if f.is_flat and faces.offset(f) <= least + DEEPEST_ALCOVE]
    if not near:
        return math.inf
    offset = faces.offset(max(near, key=lambda face: len(face.strips)))
    # What is best known may be the front of a wardrobe, with the wall in an alcove beside it.
    behind = [
        face
        for face in beyond
        if _APART < faces.offset(face) - offset <= DEEPEST_ALCOVE and _is_dead_end(faces, face)
    ]
    return faces.offset(max(behind, key=lambda face: len(face.strips))) if behind else offset


def _is_dead_end(faces: Faces, face: Face) -> bool:
    """Whether a face was heard from close by, with nothing heard deeper beside it.

    This rules out the far edge of a door's jamb, and a wall that the rim of a cone, from afar,
    makes sound further off than it is.
    """
    near = [strip for strip, distance in face.strips.items() if distance < _CLOSE]
    if len(near) < _LEAST_STRIPS:
        return False
    about = range(min(near) - _BESIDE, max(near) + _BESIDE + 1)
    deepest = max(faces.depths[face.side].get(strip, -math.inf) for strip in about)
    return deepest < faces.offset(face) + _APART
