"""A mission: a checked file with its parameters settled."""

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
    file: MissionFile
    parameters: Table
    stand_ins: StandIns | None = None
    sources: Mapping[str, str] = field(default_factory=dict)  # its files, as they were checked

    @property
    def name(self) -> str:
        return self.file.outline.mission

    def on(self, stage: Stage) -> "Mission":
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
    """What is wrong with the mission is left for `load_mission` to tell."""
    if isinstance(mission, Mission):
        return mission.file.stage
    with suppress(InputError):
        given = parameters_from(settings or {})
        return MissionFile.read(MISSIONS.find(mission), Mistakes(), given).stage
    return Stage()


def parameters_from(settings: Mapping[str, object]) -> Table:
    parameters = Table(Place("--set"))
    for name, value in settings.items():
        place = Place(f"--set {name}={value}")
        parameters[Text.at(place, name)] = _setting(str(value), place)
    return parameters


def _setting(text: str, place: Place) -> Value:
    return parse(text, place.source) if text.startswith(("[", "{")) else Text.at(place, text)
