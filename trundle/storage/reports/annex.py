"""What a finding adds to a run's results. Each module of `annexes` has one subclass."""

from pathlib import Path
from typing import Any, ClassVar

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.packages import import_modules_of
from trundle.perception.findings import Finding
from trundle.storage.pictures.canvas import FINEST, Canvas
from trundle.storage.pictures.page import Legend
from trundle.storage.reports.record import Record


class Annex:
    """It is used for every run whose beliefs hold a finding of its `kind`."""

    kind: ClassVar[type[Finding]]
    finest: ClassVar[float] = FINEST  # the most pixels to a metre that it has use for in run.png

    def __init__(self, record: Record) -> None:
        self.record = record

    def belief(self) -> dict[str, Any]:
        """More keys for the report's `belief`."""
        return {}

    def lines(self) -> dict[str, str]:
        """More lines for the terminal, each under a short word."""
        return {}

    def extent(self) -> Array | None:
        """Points of the map that run.png must show."""
        return None

    def draw(self, canvas: Canvas, frame: Pose) -> Legend:
        """Add to run.png, in which the map lies at `frame`."""
        return []

    def write(self, folder: Path) -> None:
        """Files of its own."""


def annexes_of(record: Record) -> list[Annex]:
    if record.beliefs.findings:
        import_modules_of("trundle.storage.reports.annexes")
    return [own(record) for own in Annex.__subclasses__() if own.kind in record.beliefs.findings]
