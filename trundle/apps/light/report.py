"""The report section of a light seeker: its Q-table, and how its episodes went."""

import math
from pathlib import Path
from typing import Any, cast

import cv2
import numpy as np

from trundle.apps.light.arena import REACH, Arena, Episode
from trundle.apps.light.files import save_light_table
from trundle.apps.light.modules import LightKeys
from trundle.apps.light.seeking import ACTIONS, DIRECTIONS, LightLessons
from trundle.core.formats.files import write_file
from trundle.core.geometry import Pose, on_circle
from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import INK, PAPER, Canvas, rgb, text_width, write
from trundle.storage.pictures.page import CLEANING, FENCE, MISSED, Legend, as_png
from trundle.storage.reports.sections import ReportSection, report_section

_LIGHT, _GOOD, _BAD = rgb("f7d154"), rgb("7cc99a"), rgb("f0948c")
_CELL, _NAMES, _ROW = 110, 130, 36  # pixels: a cell's width, the names' width, a row's height
_HIGHEST = 2.0  # the Q-value of a reward of 1 for ever; it gets the full tint


@report_section
class LightSection(ReportSection):
    """The Q-table and the episodes in a run's results."""

    reads = ("light_lessons", "arena")
    files = ("light-table.yaml", "light-table.png")

    @property
    def _lessons(self) -> LightLessons:
        return cast(LightKeys, self.record.robot).light_lessons

    @property
    def _arena(self) -> Arena:
        return cast(LightKeys, self.record.robot).arena

    @property
    def _tests(self) -> list[Episode]:
        return [episode for episode in self._arena.episodes if episode.is_test]

    def belief(self) -> dict[str, Any]:
        table, actions = self._lessons.table, list(ACTIONS)
        return {
            "light_episodes": [episode._asdict() for episode in self._arena.episodes],
            "light_policy": {name: actions[table.best(n)] for n, name in enumerate(DIRECTIONS)},
        }

    def lines(self) -> dict[str, str]:
        lines = {"learnt": f"over {self._lessons.episodes} episodes; see light-table.png"}
        if tests := self._tests:
            arrived = sum(test.end == "reached" for test in tests)
            lines["tested"] = f"reached the light in {arrived} of {len(tests)} runs"
        return lines

    def draw(self, canvas: Canvas, frame: Pose) -> Legend:
        arena, path = self._arena, self.record.robot.map.tracks.path
        ring = on_circle(arena.radius, np.linspace(0, math.tau, 120)) + arena.light_in_map
        canvas.line(ring, frame, FENCE)
        canvas.disc(arena.light_in_map, frame, REACH, _LIGHT)
        for test in self._tests:
            driven = path[(path[:, 0] >= test.began) & (path[:, 0] <= test.ended), 1:3]
            canvas.line(driven, frame, CLEANING if test.end == "reached" else MISSED, thickness=3)
        tests = [("route, test passed", [CLEANING]), ("route, test failed", [MISSED])]
        return [*tests, ("at the light", [_LIGHT]), ("boundary", [FENCE])]

    def write(self, folder: Path) -> None:
        save_light_table(self._lessons, folder / "light-table.yaml")
        write_file(folder / "light-table.png", as_png(self._picture()))

    def _picture(self) -> Array:
        """The Q-table as an image: a row for each direction, with its best action boxed."""
        size = _ROW * (len(DIRECTIONS) + 1) + 8, _NAMES + _CELL * len(ACTIONS) + 8
        page, table = np.full((*size, 3), PAPER, np.uint8), self._lessons.table
        write(page, "the light is", (8, 24))
        for column, action in enumerate(ACTIONS):
            write(page, action, (_NAMES + _CELL * column + (_CELL - text_width(action)) // 2, 24))
        for row, name in enumerate(DIRECTIONS):
            top = _ROW * (row + 1)
            write(page, name, (8, top + 24))
            for column, value in enumerate(table.values(row)):
                left, share = _NAMES + _CELL * column, min(abs(value) / _HIGHEST, 1.0)
                tint = np.multiply(_GOOD if value > 0 else _BAD, share) + np.multiply(
                    PAPER, 1 - share
                )
                page[top + 2 : top + _ROW - 2, left + 2 : left + _CELL - 2] = tint
                write(page, f"{value:+.2f}", (left + 30, top + 24))
                if column == table.best(row):
                    cv2.rectangle(
                        page, (left + 2, top + 2), (left + _CELL - 3, top + _ROW - 3), INK
                    )
        return page
