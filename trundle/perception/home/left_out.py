"""Judging a cleaning job against the floor that was asked for: what is left out, and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.grid import distance_from, filled, regions, regions_at, without_specks
from trundle.core.kernels import Array
from trundle.perception.home.cleaning_job import LeftOut
from trundle.perception.mapping.costmap import DOCK_SURROUNDINGS, Costmap
from trundle.perception.mapping.occupancy import KNOWN_FREE

SHUT, BY_DROP, BY_BUMP = "the way there is shut", "beyond a drop", "behind something it bumped"
OUT_OF_REACH, NOT_REACHED = "it knows no way there", "the run did not get to it"
TAKEN = "under or behind something new"

_WORTH_NAMING = 0.25  # m²
_USUAL_SCRAPS = 0.05  # the share of its floor that a room which counts as clean may have left
_LARGEST_FURNITURE = 2.5  # m² of room for the body's centre; a double bed covers 2.1
_MOST_NAMED = 4


class _Part(NamedTuple):
    """A room or a zone of a job, with the mask of its cells."""

    name: str
    cells: Array
    is_chosen: bool = False  # by name
    drawn: Array | None = None  # the floor that was asked for, whether or not it is known
    off_map: float = 0.0  # the m² of a zone that lies beyond the map's edge


def left_out(costmap: Costmap, bumps: Array) -> list[LeftOut]:
    """The floor of the costmap's job that is not clean, by room or zone and by cause."""
    dirty, reach, found = ~costmap.cleaned, 1.5 * costmap.body.radius, []
    shut = costmap.owed & ~costmap.cleanable & dirty
    past_drops = costmap.under_head(costmap.beyond_drops) & ~costmap.owed & dirty
    unreached, beside_bumps = costmap.passable & ~costmap.reachable, costmap.near(bumps, reach)
    past_bumps = costmap.under_head(regions_at(unreached, beside_bumps)) & ~costmap.owed & dirty
    for part in _parts(costmap):
        open_floor = costmap.area((costmap.cleanable | costmap.cleaned) & part.cells)
        areas = {
            _cause_of(shut & part.cells, costmap, bumps): costmap.area(shut & part.cells),
            OUT_OF_REACH: costmap.area(_unknown_floor(part, costmap, past_drops | past_bumps))
            + part.off_map,
        }
        # Stairs look like floor to a lidar, so what is beyond a drop counts only if it is most.
        if (area := costmap.area(past_drops & part.cells)) > open_floor:
            areas[BY_DROP] = areas.get(BY_DROP, 0.0) + area
        # Part of a zone may well lie on furniture or in a wall.
        known = sum(areas.values()) - (areas[OUT_OF_REACH] if open_floor else 0.0)
        in_vain = part.is_chosen and (known > open_floor or not open_floor)
        areas[BY_BUMP] = areas.get(BY_BUMP, 0.0) + costmap.area(past_bumps & part.cells)
        missed = costmap.area(costmap.cleanable & dirty & part.cells)
        areas[NOT_REACHED] = missed if missed > _USUAL_SCRAPS * open_floor else 0.0
        least = min(_WORTH_NAMING, max(areas.values())) if in_vain else _WORTH_NAMING
        found += [
            LeftOut(part.name, a, cause, in_vain) for cause, a in areas.items() if a >= least > 0
        ]
    return found


def taken_floor(costmap: Costmap) -> tuple[Array, Array, list[LeftOut]]:
    """Floor that was open and that furniture has taken since.

    Returns the mask of the centres to write off, that of those among them which the robot cannot
    see, and what to tell of them. Floor stays owed if it is too large to lie under furniture, or
    is most of a room or a zone: then a door is shut.
    """
    cut_off = costmap.was_open & ~costmap.reachable
    is_hidden = costmap.log_odds > KNOWN_FREE - 0.01  # any scan would have made it surer
    roomy = cut_off & costmap.with_gap(costmap.gaps.cleaning)
    kept = without_specks(roomy, _LARGEST_FURNITURE / costmap.grid.resolution**2)
    for part in _parts(costmap):
        if (roomy & part.cells).sum() > (costmap.reachable & part.cells).sum():
            kept |= roomy & part.cells
    labels = regions(roomy)[0]
    gone = roomy & (is_hidden | ~costmap.once_open) & ~np.isin(labels, labels[kept])
    floor = costmap.under_head(gone & ~costmap.beyond_drops) & ~costmap.cleanable & ~costmap.cleaned
    areas = {part.name: costmap.area(floor & part.cells) for part in _parts(costmap)}
    told = [LeftOut(name, area, TAKEN) for name, area in areas.items() if area >= _WORTH_NAMING]
    return gone, gone & is_hidden, told


def listed(floor: Sequence[LeftOut]) -> str:
    """Left-out floor as a phrase. Of much, only the largest pieces are named."""
    pieces = sorted(floor, key=lambda piece: (not piece.is_chosen_in_vain, -piece.area))
    named, rest = pieces[:_MOST_NAMED], pieces[_MOST_NAMED:]
    more = [f"{sum(piece.area for piece in rest):.1f} m² more"] if rest else []
    return ", ".join([*map(str, named), *more])


def _parts(costmap: Costmap) -> Iterator[_Part]:
    scope, shape = costmap.scope, costmap.cleaned.shape
    rooms = scope.rooms or (costmap.rooms if scope.owes_remembered else None)
    if scope.zones:
        for name, ring in zip(scope.zones, scope.rings, strict=True):
            cells = filled([ring], costmap.grid, shape)
            off_map = 0.0 if cells.any() else cv2.contourArea(ring.astype(np.float32))
            yield _Part(f"zone {name}", cells, True, cells, off_map)
    elif rooms:
        labels = rooms.labels_over(costmap.grid, shape)
        floor = rooms.floor_over(costmap.grid, shape)
        for room in rooms.rooms:
            if not scope.rooms:
                yield _Part(room.name, labels == room.label)
            elif room.label in scope.labels:
                yield _Part(room.name, cells := labels == room.label, True, cells & floor)
    else:
        yield _Part(scope.name, np.ones(shape, bool))


def _unknown_floor(part: _Part, costmap: Costmap, past_hazards: Array) -> Array:
    """What was drawn as a zone or remembered as a room, and is nowhere near floor that is owed."""
    if part.drawn is None:
        return np.zeros_like(part.cells)
    known = costmap.owed | costmap.cleaned | past_hazards
    if costmap.dock:
        known |= costmap.near(np.array([costmap.dock]), DOCK_SURROUNDINGS)
    away = distance_from(known & part.cells) * costmap.grid.resolution
    unknown: Array = part.drawn & (away > 2 * costmap.body.radius)
    return unknown


def _cause_of(shut: Array, costmap: Costmap, bumps: Array) -> str:
    """What stands between the robot and that floor."""
    if not shut.any():
        return SHUT
    furthest = np.maximum(distance_from(shut), distance_from(costmap.reachable))
    is_between = furthest * costmap.grid.resolution < 2 * costmap.body.radius
    for cause, points in ((BY_DROP, costmap.drops), (BY_BUMP, bumps)):
        if costmap.grid.look_up(is_between, points).any():
            return cause
    return SHUT
