"""A mission file's outer keys, its parameters, and where its subtrees are found."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from trundle.errors import InputError, Mistake, unknown
from trundle.formats.documents import Items, Table, Text, Value, read_document
from trundle.formats.files import Shelf, is_file
from trundle.formats.schema import FormatVersion, Section, check

MISSIONS = Shelf("mission", Path(__file__).parent / "missions")
SUBTREES = Shelf("subtree", Path(__file__).parent / "subtrees")


class _Outline(Section):
    format: FormatVersion = 1
    mission: str
    description: str = ""
    parameters: dict[str, Any] = Field(default={})
    tree: Any


@dataclass(frozen=True)
class MissionFile:
    path: Path
    name: str
    defaults: Mapping[str, Value]
    tree: Value

    @classmethod
    def read(cls, path: Path) -> "MissionFile":
        document = read_document(path)
        outline = check(_Outline, document)
        defaults = document.get("parameters")
        return cls(
            path, outline.mission, defaults if isinstance(defaults, Table) else {}, document["tree"]
        )

    def tree_with(self, given: Table) -> Value:
        """The tree with every `$name` replaced by the value given for it, or by its default."""
        if strange := [name for name in given if name not in self.defaults]:
            kind = f"parameter of {self.name}:"
            raise InputError(
                *(Mistake(given.place_of(n), unknown(kind, n, self.defaults)) for n in strange)
            )
        return _fill(self.tree, {**self.defaults, **given})

    def find_subtree(self, name: Text) -> Path:
        """A file beside this one comes before a shipped one of the same name."""
        folders = (self.path.parent, SUBTREES.folder, MISSIONS.folder)
        files = [name] if name.endswith((".yaml", ".yml")) else [f"{name}.yaml", f"{name}.yml"]
        found = [folder / file for folder in folders for file in files if is_file(folder / file)]
        if not found:
            known = {path.stem for folder in folders for path in folder.glob("*.y*ml")}
            raise InputError.at(name.place, unknown("subtree", name, known))
        # A user's clean-home.yaml may wrap the shipped mission of that name.
        return next((path for path in found if not path.samefile(self.path)), found[0])


def _fill(value: Value, parameters: Mapping[str, Value]) -> Value:
    if isinstance(value, Table):
        table = Table(value.place)
        table.update((key, _fill(item, parameters)) for key, item in value.items())
        return table
    if isinstance(value, Items):
        items = Items(value.place)
        items.extend(_fill(item, parameters) for item in value)
        return items
    if not value.startswith("$"):
        return value
    if value[1:] not in parameters:
        raise InputError.at(value.place, unknown("parameter", value[1:], parameters))
    return parameters[value[1:]]
