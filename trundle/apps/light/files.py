"""light-table.yaml: a light seeker's Q-table, kept for later runs."""

from pathlib import Path
from typing import Annotated

from pydantic import Field, field_validator

from trundle.apps.light.seeking import ACTIONS, DIRECTIONS, LightLessons
from trundle.core.errors import unknown
from trundle.core.formats.documents import load_document
from trundle.core.formats.files import write_file
from trundle.core.formats.kinds import FILE_KINDS, FileKind, expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check

_Value = Annotated[float, Field(ge=-100, le=100)]


class LightTable(Section):
    """A saved Q-table: the values of straight, left and right for each direction of the light."""

    format: FormatVersion = 1
    episodes: Annotated[int, Field(ge=0, le=10**9)]
    light_table: dict[str, tuple[_Value, _Value, _Value]]

    @field_validator("light_table")
    @classmethod
    def _has_each_direction(cls, rows: dict[str, object]) -> dict[str, object]:
        for name in sorted(rows.keys() - set(DIRECTIONS)):
            raise ValueError(unknown("direction", name, DIRECTIONS))
        if missing := [name for name in DIRECTIONS if name not in rows]:
            raise ValueError(f"there is no row for '{missing[0]}'")
        return rows

    def teach(self, lessons: LightLessons) -> None:
        """Replace the Q-table and episode count of `lessons` with this file's."""
        lessons.episodes = self.episodes
        lessons.table.rows = {n: list(self.light_table[name]) for n, name in enumerate(DIRECTIONS)}


def load_light_table(path: Path) -> LightTable:
    """Read and check a light-table.yaml."""
    expect_kind(path, "light_table")
    return load_document(path, lambda document: check(LightTable, document))


def save_light_table(lessons: LightLessons, path: Path) -> None:
    """Write the Q-table and its episode count as a light-table.yaml."""
    lines = [
        "format: 1",
        f"episodes: {lessons.episodes}",
        f"light_table:    # where the light is: [{', '.join(ACTIONS)}]",
    ]
    for number, name in enumerate(DIRECTIONS):
        values = ", ".join(f"{value:9.6f}" for value in lessons.table.values(number))
        lines.append(f"  {name + ':':13} [{values}]")
    write_file(path, "\n".join(lines) + "\n")


FILE_KINDS.add(
    "light_table",
    FileKind(LightTable, load_light_table, "give it to the behaviour 'recall_light_table'"),
    __name__,
)
