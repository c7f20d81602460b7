"""A table's outline, size and fence, and table.png: the network's answer and its samples."""

from pathlib import Path
from typing import Any, cast

import numpy as np

from trundle.apps.table.files import save_fence
from trundle.apps.table.modules import TableKeys
from trundle.apps.table.outline import area_of, least_rectangle, size_of
from trundle.apps.table.survey import TableSurvey
from trundle.apps.table.table import Table
from trundle.apps.table.trail import as_points
from trundle.core.formats.files import write_file
from trundle.core.geometry import Pose, closed
from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import INK, Canvas, rgb
from trundle.storage.pictures.page import (
    DOCK,
    DRIVING,
    HAZARD,
    MISSED,
    UNSEEN,
    Legend,
    as_png,
    framed,
)
from trundle.storage.reports.sections import ReportSection, report_section

_TOP = rgb("c6e2f7")
_SHADES = 8  # steps in which the probability is drawn
_INSIDE, _INFERRED_INSIDE, _INFERRED_OUTSIDE = DOCK, rgb("8fc7a8"), rgb("f0b3ad")


@report_section
class TableSection(ReportSection):
    """The table in a run's results."""

    reads = ("table",)
    files = ("fence.yaml", "table.png")
    finest = 400.0

    @property
    def _table(self) -> Table:
        return cast(TableKeys, self.record.robot).table

    def belief(self) -> dict[str, Any]:
        outline, survey = self._table.outline, self._table.survey
        if outline is None:
            return {}
        return {
            "table_size_m": list(size_of(outline)),
            "table_area_m2": area_of(outline),
            "table_outline": outline.round(3).tolist(),
            "table_samples": survey and len(survey.samples.points),
            "table_misclassified": survey and survey.misclassified,
        }

    def lines(self) -> dict[str, str]:
        if (outline := self._table.outline) is None:
            return {}
        saved = "; see table.png and fence.yaml" if self._table.survey else ""
        return {"table": _size(outline) + saved, "mapped": f"{area_of(outline):.2f} m² of table"}

    def extent(self) -> Array | None:
        route, outline = self.record.robot.map.tracks.path[:, 1:3], self._table.outline
        return route if outline is None else outline

    def draw(self, canvas: Canvas, frame: Pose) -> Legend:
        if (outline := self._table.outline) is None:
            return []
        canvas.line(closed(outline), frame, INK, thickness=2)
        return [("table's outline", [INK])]

    def write(self, folder: Path) -> None:
        if survey := self._table.survey:
            save_fence(survey.outline, folder / "fence.yaml")
            write_file(folder / "table.png", as_png(_picture(survey)))


def _size(outline: Array) -> str:
    length, width = size_of(outline)
    return f"{100 * length:.1f} by {100 * width:.1f} cm"


def _picture(survey: TableSurvey) -> Array:
    """The image for table.png, turned so that the outline lies along the page."""
    frame = Pose(theta=-least_rectangle(survey.outline)[2])
    canvas = Canvas(frame.transform(survey.outline), UNSEEN, 0.1, longest_side=800, finest=2000)
    for share in np.linspace(0, 1, _SHADES + 1)[1:]:
        blue, green, red = np.add(UNSEEN, share * np.subtract(_TOP, UNSEEN)).astype(int).tolist()
        likelier = survey.probability > share - 0.5 / _SHADES
        canvas.fill(likelier, survey.grid, frame, (blue, green, red))
    canvas.line(as_points(survey.closure.track.centres), frame, DRIVING)
    tints = (MISSED, _INSIDE), (_INFERRED_OUTSIDE, _INFERRED_INSIDE)
    for point, is_inside, is_inferred in zip(*survey.samples, strict=True):
        canvas.disc((point.real, point.imag), frame, 0, tints[int(is_inferred)][int(is_inside)])
    canvas.line(closed(survey.outline), frame, INK, thickness=2)
    for point in survey.edge_points:
        canvas.disc((point.real, point.imag), frame, 4 / canvas.scale, HAZARD)
    legend = [
        ("probability, 0 to 1", [UNSEEN, _TOP]),
        ("outline", [INK]),
        ("edge met", [HAZARD]),
        ("sensed: on, off", [_INSIDE, MISSED]),
        ("inferred: on, off", [_INFERRED_INSIDE, _INFERRED_OUTSIDE]),
        ("route", [DRIVING]),
    ]
    wrong = f"{survey.misclassified:.1%} of {len(survey.samples.points)} samples misclassified"
    return framed(canvas, f"{_size(survey.outline)}; {wrong}", legend)
