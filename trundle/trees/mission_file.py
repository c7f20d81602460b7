"""A mission file's outer keys, and where its subtrees are found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import Field

from trundle.core.errors import InputError, Mistakes
from trundle.core.formats.documents import Table, Text, Value, read_document
from trundle.core.formats.files import Shelf, is_file, read_text
from trundle.core.formats.kinds import expect_kind, kind_of
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.formats.views import real
from trundle.trees.hints import unknown_subtree
from trundle.trees.stage import Stage, Strew

MISSIONS = Shelf("mission", Path(__file__).parent / "missions")
SUBTREES = Shelf("subtree", Path(__file__).parent / "subtrees")


class MissionOutline(Section):
    """The top-level keys of a mission file."""

    format: FormatVersion = 1
    mission: str
    description: str = ""
    robot: str | None = Field(default=None, description="Unless another is asked for.")
    world: str | None = Field(default=None, description="Unless another is asked for.")
    known_map: bool = Field(default=False, description="It starts from a map of the place.")
    strew: Strew | None = Field(default=None, description="Into a simulated world that has none.")
    parameters: dict[str, Any] = Field(default={})
    given: list[str] = Field(default=[], description="Blackboard keys that its user provides.")
    tree: Any


@dataclass(frozen=True)
class MissionFile:
    """A mission or subtree file that has been read. Its `tree` still holds its `$names`."""

    path: Path
    text: str
    outline: MissionOutline
    tree: Value
    defaults: Mapping[str, Value] = field(default_factory=dict)
    stage: Stage = field(default_factory=Stage)

    @classmethod
    def read(cls, path: Path, mistakes: Mistakes, given: Table | None = None) -> "MissionFile":
        """Read a mission file, adding to `mistakes`. It raises only if there is no tree to check.

        `given` parameters settle the stage. The tree is left with its `$names`.
        """
        expect_kind(path, "mission")
        document = read_document(path, mistakes)
        defaults = document.get("parameters")
        defaults_by_name = defaults if isinstance(defaults, Table) else {}
        if isinstance(strew := document.get("strew"), Table):
            named = {f"${name}": v for name, v in {**defaults_by_name, **(given or {})}.items()}
            strew.update({key: named.get(v, v) for key, v in strew.items() if isinstance(v, Text)})
        try:
            outline = check(MissionOutline, document)
        except InputError as error:
            if "tree" not in document:
                raise
            mistakes.extend(error.mistakes)
            outline = MissionOutline(mission=path.stem, tree=None)
        stage = Stage.of(path, document, outline.known_map, outline.strew)
        return cls(path, read_text(path), outline, document["tree"], defaults_by_name, stage)

    @classmethod
    def within(cls, path: Path, document: Table) -> "MissionFile":
        """A mission file for the `tree` that a scenario holds in place of naming a mission."""
        outline = MissionOutline(mission=path.stem, tree=None)
        return cls(path, read_text(path), outline, document["tree"])

    @cached_property
    def identity(self) -> str:
        """The file's resolved path, by which a subtree that uses itself is found."""
        return str(self.path.resolve())

    @cached_property
    def subtree_names(self) -> set[str]:
        """The names that `use` can take here: missions beside this file, and those shipped."""
        beside = [path for path in self.path.parent.glob("*.y*ml") if kind_of(path) == "mission"]
        return {*(path.stem for path in beside), *SUBTREES.names(), *MISSIONS.names()}

    def find_subtree(self, name: Text) -> Path:
        """The path of the file that `use` names.

        One beside this file comes before a shipped one.
        """
        folders = (self.path.parent, *SUBTREES.folders, *MISSIONS.folders)
        files = [name] if name.endswith((".yaml", ".yml")) else [f"{name}.yaml", f"{name}.yml"]
        found = [folder / file for folder in folders for file in files if is_file(folder / file)]
        if not found:
            raise InputError.at(name.place, unknown_subtree(name, self.subtree_names))
        # A user's clean-home.yaml may wrap the shipped mission of that name.
        return next((path for path in found if real(path) != real(self.path)), found[0])
