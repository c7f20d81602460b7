"""Recording, saving and loading a DQN's hand-offs, so that training can go on from them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trundle.control.avoidance import observation
from trundle.control.avoidance.dqn import Decision
from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import load_archive, save_archive
from trundle.core.kernels import Array

_GRAIN = 0.25  # body radii: of the points that are this near each other, one is kept


class Stretch(NamedTuple):
    """One recorded hand-off, with a row for each decision.

    Positions are in the map frame, in body radii.
    """

    seen: Array
    actions: Array
    places: Array
    goals: Array
    gaps: Array
    vetoed: Array  # the guard did not let the action happen
    points: Array  # all that was in sight on the way; not a row a decision


class Recorder:
    """Collects the decisions of one hand-off into a `Stretch`."""

    def __init__(self, radius: float) -> None:
        self._radius = radius
        self._rows: list[tuple[Array, int, Array, Array, float]] = []
        self._vetoed: list[bool] = []
        self._grains: set[tuple[float, float]] = set()

    def note(self, decision: Decision) -> None:
        """Record a decision, and the obstacle points that were in range of it."""
        (points, goal, _, pose), radius = decision.situation, self._radius
        distances = np.hypot(*points.T) / radius
        in_sight = pose.transform(points[distances < observation.SIGHT]) / radius
        self._grains.update(map(tuple, np.rint(in_sight / _GRAIN).tolist()))
        place, aim = np.array(pose.point) / radius, pose.transform(goal) / radius
        gap = distances.min(initial=observation.SIGHT) - 1
        self._rows.append((decision.seen, decision.action, place, aim, gap))
        self._vetoed.append(False)

    def note_veto(self) -> None:
        """Mark the last decision as refused by the guard."""
        if self._vetoed:
            self._vetoed[-1] = True

    def stretch(self) -> Stretch | None:
        """The recording so far, or None if it is too short to learn from."""
        if len(self._rows) < 2:
            return None
        points = np.array(sorted(self._grains)).reshape(-1, 2) * _GRAIN
        seen, actions, places, goals, gaps = map(np.array, zip(*self._rows, strict=True))
        return Stretch(seen, actions, places, goals, gaps, np.array(self._vetoed), points)


def save_experience(stretches: Sequence[Stretch], path: Path) -> None:
    """Write recorded hand-offs to an archive."""
    arrays = {
        f"{name}{index}": part
        for index, stretch in enumerate(stretches)
        for name, part in stretch._asdict().items()
    }
    save_archive(path, "experience", {}, arrays)


def load_experience(path: Path) -> list[Stretch]:
    """The recorded hand-offs in an archive. Raises `InputError` if it is damaged."""
    arrays = load_archive(path, "experience").arrays
    stretches = [
        Stretch(*(arrays.get(f"{name}{index}", np.empty(())) for name in Stretch._fields))
        for index in range(sum(name.startswith("seen") for name in arrays))
    ]
    if not all(map(_is_whole, stretches)):
        raise InputError.at(Place(str(path)), "is damaged: its arrays do not fit together")
    return stretches


def _is_whole(stretch: Stretch) -> bool:
    rows, points = stretch.actions.size, stretch.points.size // 2
    shapes = [
        (rows, observation.SIZE),
        (rows,),
        (rows, 2),
        (rows, 2),
        (rows,),
        (rows,),
        (points, 2),
    ]
    if rows < 2 or [part.shape for part in stretch] != shapes:
        return False
    extent = np.ptp(np.vstack([stretch.places, stretch.goals, stretch.points]), axis=0).max()
    known = np.isin(stretch.actions, range(len(observation.ACTIONS))).all()
    return bool(known and extent < 50 * observation.SIGHT)
