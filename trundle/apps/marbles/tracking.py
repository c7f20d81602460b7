"""Marbles on the map, merged from what the camera sees of them."""

import math
from dataclasses import dataclass

import numpy as np

from trundle.apps.marbles.lens import Lens
from trundle.apps.marbles.sighting import RADIUS, View
from trundle.core.geometry import Point, Pose
from trundle.hardware.camera import Camera
from trundle.perception.keys import PerceptionKeys
from trundle.perception.mapping.occupancy import OCCUPIED_ABOVE

_SIGHTINGS_TO_CONFIRM, _MISSES_TO_DROP = 2, 4
_SAME = 1.5 * RADIUS  # metres within which sightings merge; no two marbles can be this close
_FARTHEST = 15.0  # metres beyond which a sighting is ignored
_PLAIN_VIEW = 8.0  # metres within which not seeing a marble counts as a miss
_MEMORY = 8  # the past counts as no more than so many sightings, since the pose drifts


@dataclass(eq=False)
class _Marble:
    """One tracked marble: the weighted mean of its sightings, in the map frame."""

    point: Point
    weight: float  # one over the variance of `point`
    sightings: int = 1
    misses: int = 0  # pictures in which its place was empty, since it was last seen
    is_given_up: bool = False

    @property
    def is_confirmed(self) -> bool:
        """Whether it has been seen often enough to be fetched."""
        return self.sightings >= _SIGHTINGS_TO_CONFIRM

    def absorb(self, other: "_Marble") -> None:
        """Merge another estimate of the same marble into this one, by inverse variance."""
        weights = min(self.weight, _MEMORY * other.weight), other.weight
        x, y = np.average([self.point, other.point], axis=0, weights=weights).tolist()
        self.point, self.weight = (x, y), sum(weights)
        self.sightings, self.misses = self.sightings + other.sightings, 0
        self.is_given_up |= other.is_given_up


class MarbleTracker:
    """The marbles that the camera has found, as points in the map frame.

    A marble's point moves a little with each sighting, so a point that is passed in stands for the
    marble nearest to it.
    """

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        self.collected: list[Point] = []
        self._known: list[_Marble] = []
        camera = board.profile.sensor(Camera)
        self._optics = (camera, Lens(camera)) if camera else None

    @property
    def waiting(self) -> list[Point]:
        """The marbles that are confirmed, and neither collected nor given up."""
        return [one.point for one in self._known if one.is_confirmed and not one.is_given_up]

    @property
    def given_up(self) -> list[Point]:
        """The marbles that have been given up, and are still thought to be there."""
        return [one.point for one in self._known if one.is_given_up]

    def note_collected(self, point: Point) -> None:
        """Mark a marble as collected. If it is seen there again, it goes back to waiting."""
        self.collected.append(point)
        if marble := self._nearest(point, 2 * RADIUS):
            self._known.remove(marble)

    def give_up(self, point: Point) -> None:
        """Take a marble out of `waiting` for good, however often it is seen again."""
        if marble := self._nearest(point, 2 * RADIUS):
            marble.is_given_up = True

    def update(self) -> None:
        """Merge in this tick's picture, and drop marbles that keep being absent from their place.

        Pictures are ignored while the robot is lost or unsure of its pose.
        """
        board, picture = self._board, self._board.readings.image
        if (
            picture is None
            or not self._optics
            or board.localiser.is_lost
            or board.localiser.is_in_doubt
        ):
            return
        camera, lens = self._optics
        age = board.readings.ages.get("image", 0.0)
        eye = board.pose_filter.pose.advance(board.pose_filter.velocity, -age).compose(camera.mount)
        view = View(picture, camera, lens)
        for marble in self._known:
            marble.misses += self._is_missing(marble.point, view, eye)
        for ahead, left in view.marbles:
            if (distance := math.hypot(ahead, left)) <= _FARTHEST:
                spread = 0.05 + 0.002 * distance**2
                self._merge(_Marble(eye.to_world(ahead, left), spread**-2))
        self._known = [one for one in self._known if one.misses < _MISSES_TO_DROP]

    def _merge(self, seen: _Marble) -> None:
        """Add a sighting. It can draw one marble toward another, and then those merge too."""
        while known := self._nearest(seen.point, _SAME):
            self._known.remove(known)
            known.absorb(seen)
            seen = known
        self._known.append(seen)
        if seen.is_confirmed:
            self.collected = [at for at in self.collected if math.dist(at, seen.point) > RADIUS]

    def _nearest(self, point: Point, within: float) -> _Marble | None:
        near = [one for one in self._known if math.dist(one.point, point) < within]
        return min(near, key=lambda one: math.dist(one.point, point), default=None)

    def _is_missing(self, point: Point, view: View, eye: Pose) -> bool:
        distance = eye.distance_to(point)
        if view.shows_one_behind(eye.to_local(*point), _SAME):
            return True  # a sighting from far off fell short
        if distance > _PLAIN_VIEW or not view.shows_nothing_at(eye.to_local(*point)):
            return False
        # The lidar puts the marble itself on the map, so the lines of sight stop short of it.
        grid, facing = (
            self._board.map.layers.grid,
            Pose(*eye.point, eye.theta + eye.bearing_to(point)),
        )
        shares = np.arange(0, distance - RADIUS - 0.2, grid.resolution / 2)[:, None] / distance
        lines = np.vstack([shares * (distance, aside) for aside in (-RADIUS / 2, 0, RADIUS / 2)])
        odds = grid.look_up(self._board.map.occupancy.log_odds.cells, facing.transform(lines))
        return not (odds > OCCUPIED_ABOVE).any()
