"""`trundle rooms` against the rooms that people drew in ten furnished buildings."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import scipy

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.rooms.partition import split_at_doorways

RECALL, PRECISION, SECONDS = 0.91, 0.94, 5.0

_SPECK = 100  # pixels; regions no larger do not count
_TURN = 30  # degrees


class Score(NamedTuple):
    recall: float
    precision: float
    true_rooms: int
    found_rooms: int


def score(labels: Array, truth: Array) -> Score:
    """The measure of Bormann et al. (2016). `truth` is a mask of floor with the doors shut."""
    count, true_labels = cv2.connectedComponents(truth.astype(np.uint8), connectivity=8)
    shape = count, int(labels.max()) + 1
    pairs = true_labels.ravel().astype(int) * shape[1] + labels.ravel()
    overlaps = np.bincount(pairs, minlength=shape[0] * shape[1]).reshape(shape)
    true_areas, found_areas = overlaps.sum(axis=1)[1:], overlaps.sum(axis=0)[1:]
    is_true, is_found = true_areas > _SPECK, found_areas > _SPECK
    overlaps = overlaps[1:, 1:][is_true][:, is_found]
    return Score(
        float(np.mean(overlaps.max(axis=1) / true_areas[is_true])),
        float(np.mean(overlaps.max(axis=0) / found_areas[is_found])),
        *overlaps.shape,
    )


def read_truth(path: Path) -> Array:
    """The drawn rooms beside a map's YAML, with the picture's top row first."""
    return _read(path.with_name(f"{path.stem}_truth.png"), cv2.IMREAD_GRAYSCALE) > 250


def rooms(data: DataOption = SHARED_DATA) -> None:
    """Recall and precision of the command, and of the method on a mirrored, turned copy."""
    rows, figures, slowest = [], [], 0.0
    for path in files_in(data / "rooms", "*.yaml"):
        labels, seconds = _run(path)
        found, turned = score(labels, read_truth(path)), _score_turned(path)
        slowest = max(slowest, seconds)
        figures.append((*found[:2], *turned[:2]))
        counts = {"rooms": f"{found.true_rooms}", "found": f"{found.found_rooms}"}
        rows.append(
            {"building": path.stem, **counts, **_shares(figures[-1]), "s": f"{seconds:.1f}"}
        )
    means = tuple(np.mean(figures, axis=0))
    print_table([*rows, dict.fromkeys(rows[0], "") | {"building": "mean", **_shares(means)}])
    conclude(
        {
            f"mean recall is {RECALL:.0%} or more": means[0] >= RECALL,
            f"mean precision is {PRECISION:.0%} or more": means[1] >= PRECISION,
            f"each takes {SECONDS:g} s or less": slowest <= SECONDS,
        }
    )


def _run(path: Path) -> tuple[Array, float]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "trundle", "rooms", str(path), "--out", out]
        began = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - began
        return _read(Path(out, "labels.png"), cv2.IMREAD_UNCHANGED), seconds


def _score_turned(path: Path) -> Score:
    """The labels are turned back for scoring, since turning would break the truth's thin lines."""
    ros_map = load_ros_map(path)
    mirrored = ros_map.cells == FREE  # its first row is the picture's last
    turned = scipy.ndimage.rotate(mirrored, _TURN, order=0)
    labels = split_at_doorways(turned, Grid(0, 0, ros_map.resolution)).labels
    rows, columns = np.indices(mirrored.shape) - (np.array(mirrored.shape)[:, None, None] - 1) / 2
    places = (columns + 1j * rows) * np.exp(-1j * np.radians(_TURN))
    middle = (np.array(turned.shape) - 1) / 2
    back = scipy.ndimage.map_coordinates(
        labels, [places.imag + middle[0], places.real + middle[1]], order=0
    )
    return score(back[::-1], read_truth(path))


def _shares(figures: tuple[float, ...]) -> dict[str, str]:
    names = ("recall", "precision", "turned: recall", "turned: precision")
    return {name: f"{share:.1%}" for name, share in zip(names, figures, strict=True)}


def _read(path: Path, flags: int) -> Array:
    pixels = cv2.imread(str(path), flags)
    if pixels is None:
        raise RuntimeError(f"{path} cannot be read")
    return pixels
