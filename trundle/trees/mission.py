"""Loading and checking a mission, and building its tree."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from trundle.core.errors import InputError, Mistakes, Place
from trundle.core.formats.documents import Table, Text, Value, parse
from trundle.core.formats.views import FileView
from trundle.hardware.profile import Profile
from trundle.trees.builder import StandIns, build_tree
from trundle.trees.meaning import check_meaning
from trundle.trees.mission_file import MISSIONS, MissionFile
from trundle.trees.stage import Stage
from trundle.trees.tree import Tree


@dataclass(frozen=True)
class Mission:
    """A mission file with its parameters settled, from which each run builds a tree."""

    file: MissionFile
    parameters: Table
    stand_ins: StandIns | None = None
    sources: Mapping[str, str] = field(default_factory=dict)  # its files, as they were checked

    @property
    def name(self) -> str:
        """The name after `mission:` in its file."""
        return self.file.outline.mission

    def on(self, stage: Stage) -> "Mission":
        """A copy of the mission with another stage: the robot, world and map that it asks for."""
        return replace(self, file=replace(self.file, stage=stage))

    def build(self) -> Tree:
        """A fresh tree. Each run needs its own."""
        mistakes = Mistakes()
        with FileView(self.sources).applied():
            tree = build_tree(self.file, self.parameters, mistakes, self.stand_ins)
        mistakes.raise_any()
        return tree

    def check(self, profile: Profile | None, mistakes: Mistakes) -> Tree:
        """Add all that is wrong to `mistakes`. The tree that is returned is only to look at."""
        tree = build_tree(self.file, self.parameters, mistakes)
        mistakes.extend(check_meaning(tree, profile, self.file.outline.given))
        tree.discard()
        return tree


def load_mission(
    mission: str | Path,
    settings: Mapping[str, object] | None = None,
    profile: Profile | None = None,
) -> Mission:
    """Read and check a shipped mission or a file. `settings` override its parameters."""
    parameters, mistakes = parameters_from(settings or {}), Mistakes()
    with mistakes.gathering():
        loaded = Mission(MissionFile.read(MISSIONS.find(mission), mistakes, parameters), parameters)
        tree = loaded.check(profile, mistakes)
    mistakes.raise_any()
    return replace(loaded, sources=tree.sources)


def stage_of(mission: str | Path | Mission, settings: Mapping[str, object] | None = None) -> Stage:
    """The stage that a mission asks for, or the default one if its file cannot be read.

    Mistakes are left for `load_mission` to report.
    """
    if isinstance(mission, Mission):
        return mission.file.stage
    with suppress(InputError):
        given = parameters_from(settings or {})
        return MissionFile.read(MISSIONS.find(mission), Mistakes(), given).stage
    return Stage()


def parameters_from(settings: Mapping[str, object]) -> Table:
    """Settings as a table of parameters, whose mistakes are reported against `--set`."""
    parameters = Table(Place("--set"))
    for name, value in settings.items():
        place = Place(f"--set {name}={value}")
        parameters[Text.at(place, name)] = _setting(str(value), place)
    return parameters


def _setting(text: str, place: Place) -> Value:
    return parse(text, place.source) if text.startswith(("[", "{")) else Text.at(place, text)
