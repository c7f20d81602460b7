"""The marbles that the robot has collected, and those that it has seen and left."""

from typing import Any, cast

import numpy as np

from trundle.apps.marbles.modules import MarbleKeys
from trundle.apps.marbles.sighting import RADIUS
from trundle.core.geometry import Point, Pose
from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import Canvas, rgb
from trundle.storage.pictures.page import MISSED, Legend
from trundle.storage.reports.sections import ReportSection, report_section

_COLOURS = {"collected": rgb("8fb0f5"), "waiting": rgb("1c2fd6"), "given up": MISSED}


@report_section
class MarblesSection(ReportSection):
    """The marbles in a run's results."""

    reads = ("marbles",)

    def belief(self) -> dict[str, Any]:
        return {
            f"marbles_{state.replace(' ', '_')}": np.round(points, 2).tolist()
            for state, points in self._by_state.items()
        }

    def lines(self) -> dict[str, str]:
        shown = {
            s: len(points) for s, points in self._by_state.items() if points or s == "collected"
        }
        line = ", ".join(f"{count} {state}" for state, count in shown.items())
        if (truth := self.record.truth) and "marbles" in truth.measures:
            line += "; in truth {marbles_collected} of {marbles}".format_map(truth.measures)
        return {"marbles": line}

    def extent(self) -> Array | None:
        points = np.reshape([at for points in self._by_state.values() for at in points], (-1, 2))
        return np.vstack([points - RADIUS, points + RADIUS])

    def draw(self, canvas: Canvas, frame: Pose) -> Legend:
        for state, points in self._by_state.items():
            for point in points:
                canvas.disc(point, frame, RADIUS, _COLOURS[state])
        return [(f"marble, {s}", [_COLOURS[s]]) for s, points in self._by_state.items() if points]

    @property
    def _by_state(self) -> dict[str, list[Point]]:
        marbles = cast(MarbleKeys, self.record.robot).marbles
        return {
            "collected": marbles.collected,
            "waiting": marbles.waiting,
            "given up": marbles.given_up,
        }
