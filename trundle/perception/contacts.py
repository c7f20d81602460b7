"""Cliff sensors and bumpers, debounced."""

import numpy as np

from trundle.core.geometry import Pose, on_circle
from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Bumpers, CliffSensors

SURE_AFTER = 3  # readings in a row
SURE_IN_FLICKER = 2 * SURE_AFTER

_FLICKERING = 2.5  # blips, which are readings that are on too briefly to be sure of
_BLIP_FADING = 0.985  # the share of a blip that still counts at the next reading


class Debouncer:
    """A group of on/off sensors that may flicker, at `places` in the robot frame.

    One reading raises the alarm. It takes several to be sure of it, and several to clear it. While
    the sensors flicker it takes twice as many to be sure.
    """

    def __init__(self, places: Array) -> None:
        self.places = places
        self._streaks = np.zeros(len(places), int)
        self._quiet = SURE_AFTER
        self.sure = np.zeros(len(places), bool)
        self.bearing: float | None = None
        self._each_quiet = np.full(len(places), SURE_AFTER)
        self._blips = 0.0

    @property
    def is_flickering(self) -> bool:
        """Whether the last few seconds have had several readings that were on only briefly."""
        return self._blips > _FLICKERING

    @property
    def sure_after(self) -> int:
        """The readings in a row that it now takes to be sure."""
        return SURE_IN_FLICKER if self.is_flickering else SURE_AFTER

    @property
    def alarm(self) -> bool:
        """Whether any sensor has been on within the last `SURE_AFTER` readings."""
        return self._quiet < SURE_AFTER

    @property
    def just_on(self) -> Array:
        """The positions of the sensors that came on at the last reading, in the robot frame."""
        return self.places.compress(self._streaks == 1, axis=0)

    def warns_of(self, speed: float) -> bool:
        """Whether the alarm comes from the end of the body that leads at this speed."""
        return self.alarm and bool(
            (self.places[self._each_quiet < SURE_AFTER, 0] * speed >= 0).any()
        )

    def update(self, on: tuple[bool, ...] | None) -> None:
        """Take in each sensor's state, or None if there is no reading."""
        self._blips *= _BLIP_FADING
        if on is None or not (self.alarm or any(on)):
            return
        self._blips += np.count_nonzero((self._streaks > 0) & ~self.sure & ~np.array(on))
        self._each_quiet = np.where(on, 0, self._each_quiet + 1)
        self._quiet = 0 if any(on) else self._quiet + 1
        self._streaks = (self._streaks + 1) * on
        self.sure = (self._streaks >= self.sure_after) | (self.sure & on)
        self.bearing = (
            Pose().bearing_to(self.places[self.sure].mean(axis=0)) if self.sure.any() else None
        )


class Contacts:
    """The robot's debounced `cliff` sensors and `bump` switches."""

    def __init__(self, profile: Profile) -> None:
        cliffs, bumpers = profile.sensor(CliffSensors), profile.sensor(Bumpers)
        arcs = np.array([sum(arc) / 2 for arc in bumpers.arcs] if bumpers else [])
        self.cliff = Debouncer(np.array(cliffs.at if cliffs else []))
        self.bump = Debouncer(on_circle(profile.body.radius, arcs))

    def update(self, readings: Readings) -> None:
        """Take in one tick's readings."""
        self.cliff.update(readings.cliffs)
        self.bump.update(readings.bumpers)
