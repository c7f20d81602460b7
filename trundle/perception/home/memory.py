"""What the robot keeps of a home from one run to the next, and how that is stored."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import cv2
import numpy as np
from pydantic import Field, ValidationError

from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import packed, unpacked
from trundle.core.formats.schema import Section
from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.mapping.layers import RESOLUTION, TILE
from trundle.perception.mapping.occupancy import KNOWN_FREE
from trundle.perception.rooms.room_map import Room, RoomMap

_KIND = "memory"
_ODDS_STEP, _OFFSET_STEP = 0.05, 1 / 200  # quantisation of log-odds, and of hit offsets in cells
_SUREST = 1.4  # the highest log-odds saved, so a door that has opened clears within seconds
# Hits on a surface are scaled down together to this. A cut-off for each cell would flatten their
# spread, and the wall would creep toward its tail.
_HEAVIEST, _SURFACE = 5000.0, np.ones((9, 9), np.uint8)

Near = Annotated[float, Field(ge=-1e4, le=1e4)]


class _Header(Section):
    """The fields of a stored memory that are not arrays."""

    corner: tuple[Near, Near]
    cell: Annotated[float, Field(ge=0.01, le=1)] = RESOLUTION
    pose: tuple[Near, Near, float]
    berth: tuple[Near, Near, float] | None
    unfinished: str | None
    saved_at: float
    rooms_grid: tuple[Near, Near, Annotated[float, Field(gt=0, le=1)]] | None
    rooms: list[tuple[float, tuple[Near, Near]]]


@dataclass(frozen=True, eq=False)
class Memory:
    """A saved home: its map, drops, dirt, rooms, dock and unfinished job.

    The map's layers lie on `grid`. `cleaned` belongs to the `unfinished` job, if there is one.
    """

    grid: Grid
    log_odds: Array
    hits: Array
    trail: Array
    cleaned: Array
    drops: Array
    dirt: Array  # rows of x, y and amount
    rooms: RoomMap | None  # as found
    berth: Pose | None
    pose: Pose  # the last that the robot was sure of
    unfinished: str | None
    saved_at: float  # seconds since 1970

    def without(self, *parts: str) -> Self:
        """A copy with some parts cleared: any of "job", "drops" and "dirt"."""
        blanks: dict[str, dict[str, Any]] = {
            "job": {"cleaned": np.zeros_like(self.cleaned), "unfinished": None},
            "drops": {"drops": self.drops[:0]},
            "dirt": {"dirt": self.dirt[:0]},
        }
        return replace(self, **{key: blank for p in parts for key, blank in blanks[p].items()})

    def pack(self) -> bytes:
        """The memory as the bytes of an archive, with the map quantised."""
        odds = np.rint(self.log_odds.clip(KNOWN_FREE, _SUREST) / _ODDS_STEP).astype(np.int8)
        cells = np.flatnonzero(self.hits[..., 0] > 0)
        hits = self.hits.reshape(-1, 3)[cells]
        rooms, weights = self.rooms, hits[:, :1]
        peaks = cv2.dilate(self.hits[..., 0].copy(), _SURFACE).reshape(-1, 1)[cells]
        header = _Header(
            corner=(self.grid.x, self.grid.y),
            cell=self.grid.resolution,
            pose=self.pose,
            berth=self.berth,
            unfinished=self.unfinished,
            saved_at=self.saved_at,
            rooms_grid=rooms.grid if rooms else None,
            rooms=[(room.area, room.centre) for room in rooms.rooms] if rooms else [],
        )
        arrays = {
            "log_odds": odds,
            "hit_steps": np.diff(cells, prepend=0).astype(np.uint32),
            "hit_weights": (weights * _HEAVIEST / np.maximum(peaks, _HEAVIEST)).astype(np.float16),
            "hit_offsets": np.rint(hits[:, 1:] / weights / _OFFSET_STEP).astype(np.int8),
            "trail": np.packbits(self.trail, axis=1),
            "cleaned": np.packbits(self.cleaned & (self.unfinished is not None), axis=1),
            "drops": self.drops,
            "dirt": self.dirt,
        }
        if rooms:
            arrays |= {"room_labels": rooms.labels.astype(np.int16), "room_floor": rooms.floor}
        return packed(_KIND, header.model_dump(), arrays)

    @classmethod
    def unpack(cls, content: bytes, place: Place) -> Self:
        """The memory in packed bytes. Raises `InputError` at `place` if they are damaged."""
        archive = unpacked(content, _KIND, place)
        try:
            return cls._of(_Header.model_validate(archive.header), archive.arrays)
        except (ValidationError, ValueError, KeyError, IndexError, TypeError):
            raise InputError.at(place, "is damaged: its parts do not fit together") from None

    @classmethod
    def _of(cls, header: _Header, arrays: dict[str, Array]) -> Self:
        log_odds = (arrays["log_odds"] * _ODDS_STEP).astype(np.float32)
        rows, columns = log_odds.shape
        hits, weights = (
            np.zeros((rows * columns, 3), np.float32),
            arrays["hit_weights"].astype(float),
        )
        moments = arrays["hit_offsets"] * _OFFSET_STEP * weights
        hits[arrays["hit_steps"].cumsum()] = np.hstack([weights, moments])
        trail, cleaned = (np.unpackbits(arrays[n], axis=1).view(bool) for n in ("trail", "cleaned"))
        drops, dirt = arrays["drops"].reshape(-1, 2), arrays["dirt"].reshape(-1, 3)
        cells = Grid(*header.corner, header.cell).cells(drops)
        is_whole = rows and columns and not (rows % TILE or columns % TILE)
        if not (is_whole and trail.shape == cleaned.shape == (rows, columns)):
            raise ValueError
        if not ((cells >= 0) & (cells < (rows, columns))).all():
            raise ValueError
        return cls(
            Grid(*header.corner, header.cell),
            log_odds,
            hits.reshape(rows, columns, 3),
            trail,
            cleaned,
            drops.astype(float),
            dirt.astype(float),
            _rooms_of(header, arrays),
            header.berth and Pose(*header.berth),
            Pose(*header.pose),
            header.unfinished,
            header.saved_at,
        )


def _rooms_of(header: _Header, arrays: dict[str, Array]) -> RoomMap | None:
    if header.rooms_grid is None:
        return None
    labels, floor = arrays["room_labels"].astype(np.int16), arrays["room_floor"].astype(bool)
    is_labelled = labels.min() >= 1 and labels.max() <= len(header.rooms)
    if not (is_labelled and labels.ndim == 2 and labels.shape == floor.shape and floor.any()):
        raise ValueError
    rooms = (Room(f"room {n}", n, *facts) for n, facts in enumerate(header.rooms, start=1))
    return RoomMap(Grid(*header.rooms_grid), labels, floor, tuple(rooms))
