"""Checking a file of any kind without running it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from trundle.control.avoidance.policy import load_policy
from trundle.control.avoidance.rules import load_rules
from trundle.core.errors import InputError, Mistakes, Place, unknown
from trundle.core.formats.documents import load_document
from trundle.core.formats.kinds import FILE_KINDS, kind_of, noun
from trundle.core.plugins import plugins_loaded
from trundle.hardware.profile import ROBOTS, Profile, load_profile
from trundle.perception.home.markings import load_markings
from trundle.sim.loading import WORLDS, check_world
from trundle.trees.mission import load_mission, stage_of
from trundle.trees.mission_file import MISSIONS
from trundle.trees.stage import Stage
from trundle.trees.warnings import MissionWarning, tell, warnings_before

_LOADERS: dict[str, Callable[[Path], object]] = {
    "home": load_markings,
    "fuzzy": load_rules,
}


def files_in(names: Iterable[str]) -> Iterator[str]:
    """The names, with each folder replaced by the Trundle files in and below it."""
    for name in names:
        found = sorted(filter(kind_of, Path(name).rglob("*.y*ml"))) if os.path.isdir(name) else []  # noqa: PTH112
        yield from map(str, found) if found else [name]


def check_file(
    name: str,
    profile: Profile | None,
    settings: Mapping[str, str],
    warn: Callable[[list[MissionWarning]], None] = tell,
) -> str:
    """Raise all that is wrong with a file or a shipped name, or return what kind it is.

    The warnings about a sound mission or scenario go to `warn`.
    """
    if name.endswith(".py"):
        with plugins_loaded([Path(name)]):
            return "plugin"
    if name.endswith(".npz"):
        load_policy(Path(name))
        return "policy"
    shelves = (shelf.kind for shelf in (MISSIONS, ROBOTS, WORLDS) if name in shelf.names())
    kind = next(shelves, None) or kind_of(Path(name)) or _kind_by_parsing(Path(name))
    if kind == "mission":
        warn(_check_mission(name, profile, settings))
    elif kind == "robot":
        load_profile(name)
    elif kind == "world":
        check_world(name, (profile or _usual_in(name)).body.radius)
    elif kind in _LOADERS:
        _LOADERS[kind](Path(name))
    elif kind != "scenario":
        FILE_KINDS[kind].check(Path(name))
    else:
        from trundle.scenarios.loading import open_scenario

        with open_scenario(Path(name)) as scenario:
            warn(scenario.warnings())
    return noun(kind)


def _check_mission(
    name: str, profile: Profile | None, settings: Mapping[str, str]
) -> list[MissionWarning]:
    stage, mistakes = stage_of(name), Mistakes()
    with mistakes.gathering():
        profile = profile or load_profile(stage.choose(ROBOTS))
    with mistakes.gathering():
        stage.choose(WORLDS)
    with mistakes.gathering():
        mission = load_mission(name, settings, profile)
    mistakes.raise_any()
    assert profile
    return warnings_before(mission, profile, has_map=False)


def _usual_in(world: str) -> Profile:
    """The profile of the shipped mission that uses that world, or else the default one."""
    stages = map(stage_of, MISSIONS.names() if world in WORLDS.names() else ())
    stage = next((stage for stage in stages if stage.choose(WORLDS) == world), Stage())
    return load_profile(stage.choose(ROBOTS))


def _kind_by_parsing(path: Path) -> str:
    """The kind of a file whose layout hides its keys. Raises why it cannot be read, if so."""
    keys = load_document(path, list)
    kinds = ("mission", "robot", "world", *_LOADERS, *FILE_KINDS, "scenario")
    if kind := next((kind for kind in reversed(kinds) if kind in keys), None):
        return kind
    cause = unknown("kind of file", keys[0], kinds) if keys else "is empty"
    raise InputError.at(Place(str(path), 1), cause)
