"""The localiser: detecting that the robot is lost, and finding its pose in the map again."""

import math
from dataclasses import dataclass

import numpy as np

from trundle.core.geometry import Point, Pose, composed
from trundle.core.kernels import Array
from trundle.perception.localisation.field import Field, Fit, probes_of
from trundle.perception.localisation.matching import Match
from trundle.perception.localisation.particles import Estimate, Particles, agree_with_gyro
from trundle.perception.localisation.places import is_near
from trundle.perception.scans import Beams

_ODD_SCANS = 5  # so many in a row mean that the robot is lost
_WARY_SCANS = 2  # scans kept out of the map after a sudden change
_POOR_SHARE, _PLAIN_SHARE = 0.25, 0.8  # of hits that meet the map; between them, look closer
_ENOUGH_HITS = 60  # a scan with fewer cannot show that the robot is lost
_STEP, _TURN = 0.12, 0.5  # metres or radians of odometry between weighings of the particles
# Least shares: of the weight on one place; of beams that meet the map; of beams astray that matter.
_SURE, _LEAST_MET, _FEW = 0.99, 0.55, 0.2
# Beams astray for each that meets the map. One view can suit a wrong place by chance; a place
# that goes on fitting as the robot moves is allowed more, for the furniture may have been moved.
_ASTRAY_AT_ONCE, _ASTRAY_IN_TIME, _IN_TIME = 0.22, 0.5, 7
_CLEARLY_LIKELIER, _TWIN = 0.2, 0.1  # margins in mean log-likelihood: a clear win; a tie
_NEAR_HINT = 0.6  # metres


@dataclass(frozen=True, eq=False)
class Relocation:
    """A record that the robot has found itself again.

    `docked_at` is where in the map it charged while it was lost.
    """

    docked_at: Pose | None


class Localiser:
    """Tracks whether the robot is lost, and finds it again with a particle filter.

    Particles are kept while it is lost, and all the time in a map that it was given.
    """

    def __init__(self) -> None:
        self.is_lost = self.has_given_map = False
        self._rng = np.random.default_rng(0)  # the same readings give the same estimates
        self._particles: Particles | None = None
        self._weighed_at = self.scanned_at = Pose()  # by odometry
        self._beams = Beams(np.empty((0, 2)), np.empty((0, 2)), np.empty(0))
        self._odd_scans = self._surprises = 0
        self._has_heading, self._has_walls = True, False
        self._hint: Point | None = None
        self.docked_while_lost: Pose | None = None  # in the frame that the robot then believed in
        self.relocation: Relocation | None = None  # the latest

    @property
    def is_in_doubt(self) -> bool:
        """Whether the last scan did not fit the map, though the robot is not yet lost."""
        return self._odd_scans > 0 and not self.is_lost

    @property
    def is_wary(self) -> bool:
        """Whether mapping should pause, because a sudden change may mean that the pose is wrong."""
        return 0 < self._surprises <= _WARY_SCANS

    def begin_in_given_map(self, hint: Point | None = None) -> None:
        """Start lost in a saved map.

        Among places that look alike, the one that puts the run's start near `hint` wins.
        """
        self._hint = hint
        self.is_lost = self.has_given_map = self._has_walls = True
        self._has_heading = False

    def lose(self) -> None:
        """Declare the robot lost, and drop the particles and the hint."""
        self.is_lost, self._particles, self._odd_scans, self._hint = True, None, 0, None

    def settle_at(self, pose: Pose, shift: Pose | None = None) -> None:
        """Declare the robot found at `pose`, as of the last scan.

        `shift` is the transform from its earlier estimate.
        """
        docked, self.docked_while_lost = self.docked_while_lost, None
        self.relocation = Relocation(shift.compose(docked) if shift and docked else None)
        self.is_lost, self._has_heading, self._weighed_at = False, True, self.scanned_at
        self._hint = None
        self._particles = Particles(np.array([pose]), self._rng) if self.has_given_map else None

    def follow(self, field: Field, beams: Beams, odometry: Pose, believed: Pose) -> Pose | None:
        """Take in a scan. Gives the particles' pose if it suits clearly better than `believed`."""
        self._beams, self.scanned_at = beams, odometry
        step = self._weighed_at.inverse().compose(odometry)
        if math.hypot(*step.point) < _STEP and abs(step.theta) < _TURN:
            return None
        estimate = self._weigh(field, None)
        if estimate is None or self.is_lost:
            return None
        return estimate.pose if _is_likelier(estimate, field.fit(believed, self._probes)) else None

    def check_match(self, field: Field, match: Match | None) -> bool:
        """Whether the last scan and its match agree with the pose estimate.

        Several failures in a row make the robot lost.
        """
        is_telling, is_surprising = len(self._beams.hits) > _ENOUGH_HITS, False
        if match is None or match.share < _POOR_SHARE:
            is_sound = not (is_telling and self._has_walls)
        elif not (is_sound := match.share > _PLAIN_SHARE):
            fit = field.fit(match.pose, self._probes)
            is_sound, is_surprising = fit.astray <= max(fit.met, _FEW), fit.astray > _FEW
        self._surprises = self._surprises + 1 if is_surprising and is_sound else 0
        self._has_walls |= is_telling
        self._odd_scans = 0 if is_sound else self._odd_scans + 1
        if self._odd_scans >= _ODD_SCANS:
            self.lose()
        return is_sound

    def fits_at(self, field: Field, pose: Pose) -> bool:
        """Whether the last scan bears out a place that there is other reason to believe in."""
        fit = field.fit(pose, self._probes)
        return fit.met >= _LEAST_MET and fit.astray <= _ASTRAY_IN_TIME * fit.met

    def find(self, field: Field, places: Array, seen_from: Pose, heading: float) -> Pose | None:
        """Where the last scan was taken, if only one place fits. `places` suited a scan from the
        odometry's pose `seen_from`. They replace the particles if they fit clearly better."""
        gyro = heading if self._has_heading else None
        estimate = self._weigh(field, gyro)
        if not len(places):
            return None
        places = composed(places, np.array(seen_from.inverse().compose(self.scanned_at)))
        if self._hint:
            starts = composed(places, np.array(self.scanned_at.inverse()))
            is_close = np.hypot(*(starts[:, :2] - self._hint).T) < _NEAR_HINT
            fits = field.fits(places, self._probes)[:, 0]
            if fits[is_close].max(initial=-math.inf) > fits.max() - _TWIN:
                places = places[is_close]
        fresh = Particles(places, self._rng)
        fresh.weigh(field, probes := self._probes)
        proposal = fresh.estimate(field, probes, gyro)
        if estimate is None or _is_likelier(proposal, estimate.fit):
            self._particles, estimate = fresh, proposal
        if estimate.share < _SURE or estimate.fit.met < _LEAST_MET:
            return None
        if _has_twin(estimate.pose, places, field.fits(places, probes)[:, 0], gyro):
            return None
        allowed = _ASTRAY_IN_TIME if estimate.scans >= _IN_TIME else _ASTRAY_AT_ONCE
        return estimate.pose if estimate.fit.astray <= allowed * estimate.fit.met else None

    @property
    def _probes(self) -> Array:
        return probes_of(self._beams)

    def _weigh(self, field: Field, heading: float | None) -> Estimate | None:
        step, self._weighed_at = (
            self._weighed_at.inverse().compose(self.scanned_at),
            self.scanned_at,
        )
        if self._particles is None:
            return None
        self._particles.move(step)
        self._particles.weigh(field, probes := self._probes)
        return self._particles.estimate(field, probes, heading)


def _is_likelier(estimate: Estimate, than: Fit) -> bool:
    return estimate.fit.likelihood > than.likelihood + _CLEARLY_LIKELIER


def _has_twin(pose: Pose, places: Array, likelihoods: Array, gyro: float | None) -> bool:
    """Whether another place suits as well. Left to themselves, particles would end up on one of
    the two by mere chance."""
    is_it = is_near(places, np.array(pose))
    is_rival = ~is_it
    if gyro is not None and agree_with_gyro(np.array([pose]), gyro).all():
        is_rival &= agree_with_gyro(places, gyro)
    its, rivals = (likelihoods[those].max(initial=-math.inf) for those in (is_it, is_rival))
    return bool(rivals > its - _TWIN)
