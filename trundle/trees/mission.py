"""A mission: a checked file with its parameters settled."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from trundle.errors import Place
from trundle.formats.documents import Table, Text, Value, parse
from trundle.trees.builder import Tree, build_tree
from trundle.trees.mission_file import MISSIONS, MissionFile


@dataclass(frozen=True)
class Mission:
    file: MissionFile
    parameters: Table

    @property
    def name(self) -> str:
        return self.file.name

    def build(self) -> Tree:
        """A fresh tree. Each run needs its own."""
        return build_tree(self.file, self.parameters)


def load_mission(mission: str | Path, settings: Mapping[str, object] | None = None) -> Mission:
    """Read and check a shipped mission or a file. `settings` override its parameters."""
    parameters = Table(Place("--set"))
    for name, value in (settings or {}).items():
        place = Place(f"--set {name}={value}")
        parameters[Text.at(place, name)] = _setting(str(value), place)
    loaded = Mission(MissionFile.read(MISSIONS.find(mission)), parameters)
    loaded.build()
    return loaded


def _setting(text: str, place: Place) -> Value:
    return parse(text, place.source) if text.startswith(("[", "{")) else Text.at(place, text)
