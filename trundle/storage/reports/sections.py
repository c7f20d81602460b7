"""What an app adds to a run's report, summary and picture."""

from pathlib import Path
from typing import Any, ClassVar, TypeVar

from trundle.behaviours.robot import Robot
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.registry import Registry, snake_case
from trundle.storage.pictures.canvas import FINEST, Canvas
from trundle.storage.pictures.page import Legend
from trundle.storage.reports.record import Record

SECTIONS = Registry[type["ReportSection"]]("section of the report", "trundle.apps.*.report")

Kind = TypeVar("Kind", bound=type["ReportSection"])


class ReportSection:
    """A part of the results, for every run whose blackboard holds all the keys that it `reads`."""

    reads: ClassVar[tuple[str, ...]]
    files: ClassVar[tuple[str, ...]] = ()  # the names of those that it may write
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
        """Points that run.png must show, in metres in the map frame."""
        return None

    def draw(self, canvas: Canvas, frame: Pose) -> Legend:
        """Draw on run.png, in which the map lies at `frame`, and return entries for its legend."""
        return []

    def write(self, folder: Path) -> None:
        """Write any files of the section's own into the run's folder."""


def report_section(cls: Kind) -> Kind:
    """Register a `ReportSection`."""
    SECTIONS.add(snake_case(cls.__name__), cls, cls.__module__)
    return cls


def sections_of(record: Record) -> list[ReportSection]:
    """The report sections that apply to a run: those whose keys are all on its blackboard."""
    return [section(record) for section in _kinds_for(record.robot)]


def files_of_sections(robot: Robot) -> list[str]:
    """The names of the files that the sections of a run's report may write."""
    return [name for section in _kinds_for(robot) for name in section.files]


def _kinds_for(robot: Robot) -> list[type[ReportSection]]:
    return [kind for kind in SECTIONS.values() if all(key in robot for key in kind.reads)]
