"""Where a mission is meant to run: the robot, world and map that it asks for."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from trundle.core.errors import Place
from trundle.core.formats.documents import Table, Text
from trundle.core.formats.extensible import ReadAs, with_keys
from trundle.core.formats.files import Shelf
from trundle.core.formats.schema import Section
from trundle.core.registry import Registry

_NOWHERE = Place("strew")
_USUAL = {"robot": "vacuum", "world": "flat"}


# What a mission can strew: the name of a world's feature, and the type of its count.
STREWN = Registry[Any]("thing to strew", "trundle.apps.*.world")


class _Strew(Section):
    """What the seed puts into a simulated world that says nothing of such things itself."""


Strew = Annotated[Section, ReadAs(lambda: with_keys(_Strew, STREWN))]


@dataclass(frozen=True)
class Stage:
    """What a mission asks to run with: a robot, a world, a known map and things to strew.

    `named` holds its robot and world by kind, and their files are looked for in `folder`.
    """

    folder: Path = Path()
    named: dict[str, Text] = field(default_factory=dict)
    known_map: bool = False
    strew: dict[str, int] = field(default_factory=dict)
    strew_place: Place = _NOWHERE

    @classmethod
    def of(cls, path: Path, document: Table, known_map: bool, strew: Strew | None) -> "Stage":
        """The stage of the mission file at `path`."""
        named = {kind: name for kind in _USUAL if isinstance(name := document.get(kind), Text)}
        place = document.place_of("strew") if strew else document.place
        return cls(
            path.parent,
            named,
            known_map,
            strew.model_dump(exclude_none=True) if strew else {},
            place,
        )

    def choose(self, shelf: Shelf, wanted: str | Path | None = None) -> str | Path:
        """The robot or world that is `wanted`; or else the mission's own; or else the usual one."""
        if wanted is not None:
            return wanted
        if (name := self.named.get(shelf.kind)) is None:
            return _USUAL[shelf.kind]
        return shelf.choose_beside(self.folder, name, name.place)
