"""fence.yaml: a table's outline, kept for later missions."""

from pathlib import Path

import numpy as np
from pydantic import Field

from trundle.apps.table.outline import area_of, counter_clockwise
from trundle.core.errors import InputError
from trundle.core.formats.documents import Table, load_document
from trundle.core.formats.files import write_file
from trundle.core.formats.kinds import FILE_KINDS, FileKind, expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.formats.shapes import Spot
from trundle.core.kernels import Array

_LEAST_AREA = 0.01  # m² that an outline must enclose


class FenceFile(Section):
    """A fence.yaml: the points of a table's outline in order, in metres."""

    format: FormatVersion = 1
    fence: list[Spot] = Field(min_length=3, max_length=1000)


def save_fence(outline: Array, path: Path) -> None:
    """Write an outline as a fence.yaml, to the millimetre."""
    points = "".join(f"  - [{x:.3f}, {y:.3f}]\n" for x, y in outline)
    write_file(path, f"format: 1\nfence:    # the table's outline, in metres\n{points}")


def load_fence(path: Path) -> Array:
    """Read and check a fence.yaml, and return its outline counter-clockwise."""
    expect_kind(path, "fence")
    return load_document(path, _interpret)


def _interpret(document: Table) -> Array:
    ring = np.array(check(FenceFile, document).fence)
    if area_of(ring) < _LEAST_AREA:
        cause = "fence: these points enclose no table; list them in order round its edge"
        raise InputError.at(document.place_of("fence"), cause)
    return counter_clockwise(ring)


FILE_KINDS.add(
    "fence", FileKind(FenceFile, load_fence, "give it to the behaviour 'recall_fence'"), __name__
)
