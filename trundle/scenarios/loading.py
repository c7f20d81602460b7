"""A scenario file, with the mission, robot and world that it names, read and checked."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from trundle.core.errors import InputError, Mistakes, unknown
from trundle.core.formats.documents import Items, Table, Text, Value, place_within, read_document
from trundle.core.formats.files import Shelf, is_file
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.ros_map import RosMap
from trundle.core.formats.schema import check
from trundle.core.plugins import is_plugin, plugins_loaded
from trundle.hardware.profile import ROBOTS, Profile, load_profile
from trundle.hardware.real.connect import expect_drivers
from trundle.perception.home.markings import load_markings
from trundle.perception.mapping.given_map import load_given_map
from trundle.scenarios.names import unknown_names
from trundle.scenarios.scenario_file import ScenarioFile
from trundle.sim.loading import WORLDS, check_world
from trundle.storage.home.folder import HomeFolder
from trundle.trees.mission import Mission, stage_of
from trundle.trees.mission_file import MISSIONS, MissionFile
from trundle.trees.stage import Stage
from trundle.trees.warnings import MissionWarning, warnings_before


@dataclass(frozen=True)
class Scenario:
    """A checked scenario: its file as `written`, and the mission, robot and world that it names."""

    path: Path
    written: ScenarioFile
    mission: Mission
    profile: Profile
    world: str | Path
    given_map: RosMap | None
    home: Path | None  # a home's folder, or its home.yaml
    before: list[tuple[Mission, str | Path]]  # and the world of each

    def warnings(self) -> list[MissionWarning]:
        """The warnings about its missions, the earlier ones included."""
        remembers = self.home and not is_file(self.home) and HomeFolder(self.home).memory()
        has_map, found = bool(self.given_map or remembers), []
        for number, mission in enumerate([*(earlier for earlier, _ in self.before), self.mission]):
            found += warnings_before(mission, self.profile, has_map or number > 0)
        return found


@contextmanager
def open_scenario(path: Path, plugins: Iterable[Path] = ()) -> Iterator[Scenario]:
    """Read and check a scenario. Its plugins stay loaded until the block ends."""
    mistakes = Mistakes()
    with mistakes.gathering():
        expect_kind(path, "scenario")
        document = read_document(path, mistakes)
        own = {name: path.parent / name for name in _plugins_named(document)}
        for name in [name for name, file in own.items() if not is_plugin(file)]:
            beside = [file.name for file in path.parent.glob("*.py")]
            mistakes.add(document.place_of("plugins"), unknown("plugin", name, beside))
        with plugins_loaded([*plugins, *filter(is_plugin, own.values())]):
            written = _readable_part(document, mistakes)  # the plugins may add events and measures
            scenario = _resolve(path, document, written, mistakes)
            if scenario and not mistakes:
                yield scenario
    mistakes.raise_any()


def _plugins_named(document: Table) -> list[str]:
    named = document.get("plugins")
    return [name for name in named if isinstance(name, Text)] if isinstance(named, Items) else []


def _readable_part(document: Table, mistakes: Mistakes) -> ScenarioFile:
    """The file less its keys that have mistakes, so that the rest is checked too."""
    with mistakes.gathering():
        return check(ScenarioFile, document)
    essential = document.keys() & {"scenario", "mission", "tree"}
    sound = set(essential)
    for key in document.keys() & ScenarioFile.model_fields.keys():
        with suppress(InputError):
            check(ScenarioFile, document.only(essential | {key}))
            sound.add(key)
    with suppress(InputError):
        return check(ScenarioFile, document.only(sound))
    raise InputError(*mistakes)


def _resolve(
    path: Path, document: Table, written: ScenarioFile, mistakes: Mistakes
) -> Scenario | None:
    def find(shelf: Shelf, name: str | None, *where: str | int) -> str | Path:
        if name is None:
            return stage.choose(shelf)
        return shelf.choose_beside(path.parent, name, place_within(document, *where, shelf.kind))

    profile = mission = tree = world = source = given_map = None
    stage = Stage()
    with suppress(InputError):
        stage = stage_of(find(MISSIONS, written.mission)) if written.mission else stage
    with mistakes.gathering():
        profile = load_profile(find(ROBOTS, written.robot))
        if written.emulated:
            expect_drivers(profile, document.place_of("emulated"))
    with mistakes.gathering():
        if written.mission is None:
            file = MissionFile.within(path, document)
        else:
            found = MISSIONS.find(find(MISSIONS, written.mission))
            file = MissionFile.read(found, mistakes, _settings(document))
        mission = Mission(file, _settings(document))
        tree = mission.check(profile, mistakes)
    with mistakes.gathering():
        source = find(WORLDS, written.world)
        world = check_world(source, profile.body.radius) if profile else None
    with mistakes.gathering():
        if written.map is not None and profile:
            if not is_file(beside := path.parent / written.map):
                known = [file.name for file in path.parent.glob("*.y*ml")]
                raise InputError.at(document.place_of("map"), unknown("map", written.map, known))
            given_map = load_given_map(beside, profile)
    home, before = None if written.home is None else path.parent / written.home, []
    with mistakes.gathering():
        if home:
            _check_home(home, document)
    for number, earlier in enumerate(written.before):
        with mistakes.gathering():
            found = MISSIONS.find(find(MISSIONS, earlier.mission, "before", number))
            settings = _settings(cast(Items, document["before"])[number])
            its = Mission(MissionFile.read(found, mistakes, settings), settings)
            its.check(profile, mistakes)
            its_world = find(WORLDS, earlier.world or written.world, "before", number)
            if earlier.world and profile:
                check_world(its_world, profile.body.radius)
            before.append((its, its_world))
    mistakes.extend(unknown_names(document, written, profile, tree, world))
    return (
        Scenario(path, written, mission, profile, source, given_map, home, before)
        if mission and profile and source
        else None
    )


def _settings(table: Value) -> Table:
    settings = table.get("set") if isinstance(table, Table) else None
    return settings if isinstance(settings, Table) else Table(table.place)


def _check_home(path: Path, document: Table) -> None:
    if is_file(path):
        load_markings(path)
    elif os.path.isdir(path):  # noqa: PTH112
        HomeFolder(path).markings()
        HomeFolder(path).memory()
    else:
        raise InputError.at(document.place_of("home"), f"there is no file or folder '{path}'")
