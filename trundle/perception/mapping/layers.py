"""Arrays over one grid that grow together as the robot sees more."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from trundle.core.grid import Grid
from trundle.core.kernels import Array, tick_kernel

RESOLUTION = 0.02  # metres along a cell's side, by default
TILE = 32  # cells along the side of the blocks by which the arrays grow


@dataclass
class Layer:
    """One array over the map's grid.

    `cells` is replaced when the map grows, so do not hold on to it.
    """

    cells: Array
    fill: float
    per_tile: int


class Layers:
    """A set of arrays over one grid, which grow together by whole tiles."""

    def __init__(self, resolution: float = RESOLUTION) -> None:
        self._tiles = (4, 4)
        self.grid = Grid(0.0, 0.0, resolution).starting_at(-2 * TILE, -2 * TILE)
        self._layers: list[Layer] = []

    def add(
        self, dtype: DTypeLike, fill: float = 0, depth: tuple[int, ...] = (), per_tile: int = TILE
    ) -> Layer:
        """A new layer with `depth` values in each cell, and `per_tile` cells along a tile."""
        shape = (self._tiles[0] * per_tile, self._tiles[1] * per_tile, *depth)
        self._layers.append(Layer(np.full(shape, fill, dtype), fill, per_tile))
        return self._layers[-1]

    def begin_with(self, points: Array) -> None:
        """Move a blank grid over these points, so it need not stretch from a distant origin."""
        self.grid = self.grid.starting_at(
            *(self.grid.cells(points.mean(axis=0)) - 2 * TILE).tolist()
        )
        # Not by `cover`: what only reads a map is spared Numba, and its 100 MB.
        self._grow_over(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    def lay_out(self, grid: Grid, shape: tuple[int, ...]) -> None:
        """Give a blank grid the position and the size, in whole tiles, of a saved map."""
        self.grid, self._tiles = grid, (shape[0] // TILE, shape[1] // TILE)
        for layer in self._layers:
            size = [tiles * layer.per_tile for tiles in self._tiles]
            layer.cells = np.full((*size, *layer.cells.shape[2:]), layer.fill, layer.cells.dtype)

    def cover(self, points: Array) -> None:
        """Grow until every point has at least half a tile of map around it."""
        self._grow_over(*_bounds(points))

    def paint(self, layer: Layer, mask: Array, grid: Grid, value: float) -> None:
        """Set a layer's cells under a mask that lies on `grid`, from which this may have grown."""
        row, column = self.grid.cells(grid.centres(np.zeros(2)))
        layer.cells[row : row + mask.shape[0], column : column + mask.shape[1]][mask] = value

    def _grow_over(self, left: float, bottom: float, right: float, top: float) -> None:
        side = TILE * self.grid.resolution
        spans = (bottom - self.grid.y, top - self.grid.y), (left - self.grid.x, right - self.grid.x)
        padding = [
            (max(math.ceil(0.5 - low / side), 0), max(math.ceil(high / side + 0.5 - tiles), 0))
            for (low, high), tiles in zip(spans, self._tiles, strict=True)
        ]
        if padding == [(0, 0), (0, 0)]:
            return
        for layer in self._layers:
            widths = np.zeros((layer.cells.ndim, 2), int)
            widths[:2] = np.array(padding) * layer.per_tile
            layer.cells = np.pad(layer.cells, widths, constant_values=layer.fill)
        self.grid = self.grid.starting_at(-padding[0][0] * TILE, -padding[1][0] * TILE)
        self._tiles = (self._tiles[0] + sum(padding[0]), self._tiles[1] + sum(padding[1]))


@tick_kernel
def _bounds(points: Array) -> tuple[float, float, float, float]:
    return points[:, 0].min(), points[:, 1].min(), points[:, 0].max(), points[:, 1].max()
