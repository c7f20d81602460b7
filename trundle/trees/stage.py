"""Where a mission is meant to run: the robot, world and map that it asks for."""

from dataclasses import dataclass, field
from pathlib import Path

from trundle.errors import InputError, unknown
from trundle.formats.documents import Table, Text
from trundle.formats.files import Shelf, is_file

_USUAL = {"robot": "vacuum", "world": "flat"}


@dataclass(frozen=True)
class Stage:
    folder: Path = Path()
    named: dict[str, Text] = field(default_factory=dict)
    known_map: bool = False

    @classmethod
    def of(cls, path: Path, document: Table, known_map: bool) -> "Stage":
        named = {kind: name for kind in _USUAL if isinstance(name := document.get(kind), Text)}
        return cls(path.parent, named, known_map)

    def choose(self, shelf: Shelf, wanted: str | Path | None = None) -> str | Path:
        """The robot or world that is `wanted`; or else the mission's own; or else the usual one."""
        if wanted is not None:
            return wanted
        if (name := self.named.get(shelf.kind)) is None:
            return _USUAL[shelf.kind]
        if name in shelf.names():
            return str(name)
        if not is_file(beside := self.folder / name):
            known = [*shelf.names(), *(file.name for file in self.folder.glob("*.y*ml"))]
            raise InputError.at(name.place, unknown(shelf.kind, name, known))
        return beside
