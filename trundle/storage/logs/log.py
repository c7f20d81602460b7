"""What every kind of log is read into."""

from dataclasses import dataclass, field

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.backend import Scan


@dataclass(frozen=True)
class Log:
    """Scans in the laser's frame, in the order in which they were taken.

    Stamps are the log's own, so they may repeat or step back. Headings are not wrapped.
    """

    stamps: Array
    scans: list[Scan]  # beam times may run backward; if unknown, all are the scan's stamp
    poses: Array | None  # the laser's x, y and heading by odometry at each stamp, if there is any
    max_range: float
    notes: list[str]  # what was chosen or skipped, for the user
    # For de-skewing: rows of time and the laser's pose, ascending. Empty without beam times.
    odometry: Array = field(default_factory=lambda: np.empty((0, 4)))
