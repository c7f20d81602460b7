"""Drift correction against walls: flat faces as landmarks in the pose filter.

When a face's normal lies within a cone, the echo gives the distance to it, whatever the cone's
width. Faces are taken to be square to one pair of axes, which starts as the robot's own. Each
enters the filter when it is first heard, but corrects the pose only once it has proved flat.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.core.kernels import Array
from trundle.hardware.sensors import Sonars
from trundle.perception.estimation import ukf
from trundle.perception.estimation.pose import LANDMARKS, NORTH, PoseFilter

WIDEST_DOOR = 1.25  # metres
STRIP = 0.1  # metres; the width of the strips in which it is noted where a face was heard

_AXES = NORTH + 1  # the landmark that is the axes' heading
_AXES_SPREAD = math.radians(2)  # that heading's standard deviation at the start
# strips of a flat face that fix the axes; radians of standard deviation then
_SETTLING_STRIPS, _PINNED = 14, 1e-4
# standard deviations in metres: of a face's first echo, of later ones, and per range squared
_FIRST_NOISE, _NOISE, _NOISE_PER_SQUARE_METRE = 0.008, 0.007, 0.001
# metres behind a face that count as past it; the share of strips that may be, for a wall
_BEHIND, _PASSING = 0.05, 0.5
_WALL_GATE, _WIDEST_GATE = 2.8, 0.1  # standard deviations; metres
_FLAT_STRIPS, _FLAT_SPAN = 5, 0.5  # strips and metres over which a face is heard to prove flat
_JOINING = 0.03  # metres in depth within which an echo joins a face that is not yet a wall
_NEXT_TO = 0.9  # metres; until it is flat, a face grows by no more than this at a time
_SECONDS_PER_STRIP = 20.0  # each strip keeps an unheard face so much longer, when slots run out


@dataclass
class Face:
    """A surface that has given echoes, and the `slot` of its offset in the filter's state.

    `side` counts quarter turns from the axes' heading to the direction in which it is looked at.
    """

    slot: int
    side: int
    heard_at: float
    strips: dict[int, float] = field(default_factory=dict)  # the shortest range in each
    is_flat: bool = False

    def is_next_to(self, strip: int) -> bool:
        """Whether a strip is near enough to the face's own to extend it."""
        return min(abs(strip - own) for own in self.strips) * STRIP <= _NEXT_TO

    def least_length(self, spread: float) -> float:
        """A lower bound on the face's length in metres.

        From afar even a post is heard over a wide stretch: `spread` times the range each way.
        """
        ends = [(strip * STRIP, spread * distance) for strip, distance in self.strips.items()]
        return max(at - wide for at, wide in ends) - min(at + wide for at, wide in ends)


class Faces:
    """The faces that have been heard, kept as landmarks in the pose filter.

    `depths` holds, for each side and strip, how far out the way is surely open.
    """

    def __init__(self, sonars: Sonars, pose_filter: PoseFilter) -> None:
        self._sonars, self._filter, self._estimate = sonars, pose_filter, pose_filter.estimate
        self._estimate.reset(_AXES, 0.0, _AXES_SPREAD)
        self._free_slots = list(range(_AXES + 1, ukf.SIZE + LANDMARKS))
        self.on_side: list[list[Face]] = [[], [], [], []]
        self.depths: list[dict[int, float]] = [{}, {}, {}, {}]

    @property
    def heading(self) -> float:
        """The estimated heading of the room's axes in the map frame, in radians."""
        return float(self._estimate.state[_AXES])

    def offset(self, face: Face) -> float:
        """A face's distance from the map's origin along its side's direction, in metres."""
        return float(self._estimate.state[face.slot])

    @property
    def position_deviation(self) -> float:
        """The standard deviation in metres of the position between the walls, on the worse axis."""
        return max(min(self._deviations(axis), default=0.0) for axis in (0, 1))

    def _deviations(self, axis: int) -> Iterator[float]:
        body = self._filter.pose
        for side in (axis, axis + 2):
            looking = Pose(theta=self.heading + side * math.pi / 2)
            for face in filter(self._is_wall, self.on_side[side]):
                jacobian = self._jacobian(body, looking.theta, looking.to_local(*body.point)[1])
                jacobian[face.slot] = -1.0
                yield math.sqrt(jacobian @ self._estimate.covariance @ jacobian)

    def hear(self, time: float, sonar: Pose, distance: float) -> None:
        """Match an echo to a face or begin a new one, and correct the pose if it is a wall.

        `sonar` is the sensor's pose in the map frame, and `distance` is in metres.
        """
        side = round(wrap(sonar.theta - self.heading) / (math.pi / 2)) % 4
        looking = Pose(theta=self.heading + side * math.pi / 2)
        if distance == math.inf or abs(wrap(sonar.theta - looking.theta)) > self._sonars.cone / 2:
            return
        out, across = looking.to_local(*sonar.point)
        strip, jacobian = math.floor(across / STRIP), self._jacobian(sonar, looking.theta, across)
        surely = out + distance * math.cos(min(self._sonars.slant, self._sonars.cone))
        self.depths[side][strip] = max(self.depths[side].get(strip, surely), surely)
        noise = _NOISE + _NOISE_PER_SQUARE_METRE * distance**2
        face = self._match(side, strip, out + distance, jacobian)
        if face is None:
            face = self._new_face(side, time)
            self._estimate.derive(face.slot, out + distance, jacobian, _FIRST_NOISE)
        elif self._is_wall(face):
            jacobian[face.slot] = -1.0
            self._filter.correct(jacobian, self.offset(face) - out - distance, noise)
        face.heard_at, face.strips[strip] = time, min(face.strips.get(strip, distance), distance)
        if not face.is_flat and len(face.strips) >= _FLAT_STRIPS:
            face.is_flat = face.least_length(math.tan(self._sonars.cone / 2)) >= _FLAT_SPAN
        if (
            face.is_flat
            and len(face.strips) >= _SETTLING_STRIPS
            and self._estimate.variances[_AXES] > _PINNED**2
        ):
            self._pin_axes()

    def _is_wall(self, face: Face) -> bool:
        """Whether it is flat, and sound gets past it only as it would through a door."""
        if not face.is_flat:
            return False
        return len(self._passing(face)) <= _PASSING * len(face.strips)

    def is_outermost(self, face: Face) -> bool:
        """Whether sound gets past a face over no more than a door's width.

        Such a face may be a wall that shows only here and there, between the furniture.
        """
        passing = self._passing(face)
        return not passing or (max(passing) - min(passing)) * STRIP <= WIDEST_DOOR

    def _passing(self, face: Face) -> list[int]:
        behind = self.offset(face) + _BEHIND
        return [strip for strip, depth in self.depths[face.side].items() if depth > behind]

    def _pin_axes(self) -> None:
        """Fix the axes' heading.

        The map cannot turn with them, so from now on only the robot does.
        """
        row = np.zeros(len(self._estimate.state))
        row[_AXES] = 1.0
        self._filter.correct(row, 0.0, _PINNED)

    def _jacobian(self, sonar: Pose, normal: float, across: float) -> Array:
        """The Jacobian, by the filter's state, of the offset at which an echo puts a face."""
        jacobian, body = np.zeros(len(self._estimate.state)), self._filter.pose
        cos, sin = math.cos(normal), math.sin(normal)
        jacobian[:3] = cos, sin, (sonar.x - body.x) * sin - (sonar.y - body.y) * cos
        jacobian[_AXES] = across
        return jacobian

    def _match(self, side: int, strip: int, offset: float, jacobian: Array) -> Face | None:
        """The best known of the faces that the echo could have come from."""
        covariance = self._estimate.covariance
        ties = covariance @ jacobian
        own = float(jacobian @ ties) + _NOISE**2

        def fits(face: Face) -> bool:
            if (error := abs(self.offset(face) - offset)) > _WIDEST_GATE:
                return False
            variance = own - 2 * ties[face.slot] + covariance[face.slot, face.slot]
            if self._is_wall(face):
                return bool(error**2 <= _WALL_GATE**2 * variance)
            return error <= _JOINING and (face.is_next_to(strip) or self.is_outermost(face))

        fitting = filter(fits, self.on_side[side])
        return max(fitting, key=lambda face: (self._is_wall(face), len(face.strips)), default=None)

    def _new_face(self, side: int, time: float) -> Face:
        if not self._free_slots:
            stalest = min(
                (face for faces in self.on_side for face in faces),
                key=lambda face: face.heard_at + _SECONDS_PER_STRIP * len(face.strips),
            )
            self.on_side[stalest.side].remove(stalest)
            self._free_slots.append(stalest.slot)
        self.on_side[side].append(Face(self._free_slots.pop(), side, time))
        return self.on_side[side][-1]
