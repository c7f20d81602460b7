"""Trajectories in the format of the TUM RGB-D benchmark, which evo and most others read."""

import math
from pathlib import Path

from trundle.core.formats.files import write_file
from trundle.core.geometry import wrap
from trundle.core.kernels import Array


def write_tum(path: Path, stamps: Array, poses: Array) -> None:
    """A line of `time x y z qx qy qz qw` for each row of x, y and heading, in order of time."""
    lines = []
    rows = zip(stamps.tolist(), poses.tolist(), strict=True)
    for stamp, (x, y, heading) in sorted(rows, key=lambda row: row[0]):
        qz, qw = math.sin(wrap(heading) / 2), math.cos(wrap(heading) / 2)
        lines.append(f"{stamp:.6f} {x:.6f} {y:.6f} 0 0 0 {qz:.9f} {qw:.9f}\n")
    write_file(path, "".join(lines))
