"""Rows of numbers that pile up for as long as a run lasts, without its memory growing."""

import os
import tempfile
import weakref
from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from trundle.core.kernels import Array

_BATCH = 16_384  # numbers that gather in memory before they are written out


class Spool:
    """A growing table of floats, `width` to a row, kept in a temporary file but for the latest.

    Rows that cannot be written to the disk stay in memory.
    """

    def __init__(self, width: int, numbers: Iterable[float] = ()) -> None:
        self._width, self._latest = width, array("d", numbers)
        self._file: int | None = None
        self._spilled, self._spill_at = 0, _BATCH

    def __len__(self) -> int:
        return (self._spilled + len(self._latest)) // self._width

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (self._width, self.rows().ravel())

    def add(self, *row: float) -> None:
        """Append one row of `width` numbers."""
        self._latest.extend(row)
        if len(self._latest) >= self._spill_at:
            with suppress(OSError):
                self._spill()
            self._spill_at = len(self._latest) + _BATCH

    def rows(self) -> Array:
        """All rows so far, read into a new array."""
        numbers = np.empty(self._spilled + len(self._latest))
        if self._file is not None:
            os.preadv(self._file, [numbers[: self._spilled].data], 0)
        numbers[self._spilled :] = self._latest
        return numbers.reshape(-1, self._width)

    def _spill(self) -> None:
        if self._file is None:
            with tempfile.TemporaryFile() as file:
                self._file = os.dup(file.fileno())
            weakref.finalize(self, os.close, self._file)
        size = self._latest.itemsize
        written = os.pwrite(self._file, self._latest, self._spilled * size) // size
        self._spilled += written
        del self._latest[:written]
