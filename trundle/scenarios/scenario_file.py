"""Scenario files, and the mission, robot and world that they name."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from trundle.behaviours.registry import LEAVES
from trundle.errors import InputError, Mistake, Mistakes, unknown
from trundle.formats.documents import Table, place_within, read_document
from trundle.formats.files import Shelf, is_file
from trundle.formats.schema import FormatVersion, Section, check
from trundle.hardware.profile import ROBOTS, Profile, load_profile
from trundle.scenarios.events import Event
from trundle.scenarios.expectations import Expectations
from trundle.scenarios.stand_ins import Part
from trundle.scenarios.trace import MOVING, STOPPED
from trundle.sim.loading import WORLDS, check_world
from trundle.sim.world import World
from trundle.trees.mission import Mission
from trundle.trees.mission_file import MISSIONS, MissionFile, MissionOutline
from trundle.trees.plugins import plugins_loaded
from trundle.trees.tree import Tree
from trundle.units import Duration, Share

MAX_SEEDS = 10_000


def _seeds(given: Any) -> Any:
    """A count stands for the seeds from 0 up."""
    if isinstance(given, list):
        return given
    if not (str(given).isdecimal() and len(str(given)) < 9 and 1 <= int(given) <= MAX_SEEDS):
        raise ValueError(f"expected a count from 1 to {MAX_SEEDS:,}, or a list of seeds")
    return list(range(int(given)))


Seeds = Annotated[
    list[Annotated[int, Field(ge=0)]],
    Field(min_length=1),
    BeforeValidator(_seeds),
    WithJsonSchema({"type": ["integer", "array"], "minimum": 1, "items": {"type": "integer"}}),
]


class ScenarioFile(Section):
    format: FormatVersion = 1
    scenario: str
    mission: str | None = None
    tree: Any = None
    set: dict[str, Any] = Field(default={})
    robot: str = "vacuum"
    world: str = "flat"
    plugins: list[str] = Field(default=[])
    seeds: Seeds = Field(default=[0])
    battery: Share = 1.0
    limit: Duration = 6 * 3600.0
    stand_ins: dict[str, Part] = Field(default={})
    events: list[Event] = Field(default=[])
    expect: Expectations = Field(default_factory=Expectations)

    @model_validator(mode="after")
    def _has_one_mission(self) -> Self:
        if (self.mission is None) == (self.tree is None):
            raise ValueError("give either 'mission' or a 'tree' of its own")
        return self


@dataclass(frozen=True)
class Scenario:
    path: Path
    written: ScenarioFile
    mission: Mission
    profile: Profile
    world: str | Path


@contextmanager
def open_scenario(path: Path, plugins: Iterable[Path] = ()) -> Iterator[Scenario]:
    """Read and check a scenario. Its plugins stay loaded until the block ends."""
    mistakes = Mistakes()
    with mistakes.gathering():
        document = read_document(path, mistakes)
        written = _readable_part(document, mistakes)
        with plugins_loaded([*plugins, *(path.parent / name for name in written.plugins)]):
            scenario = _resolve(path, document, written, mistakes)
            if scenario and not mistakes:
                yield scenario
    mistakes.raise_any()


def _readable_part(document: Table, mistakes: Mistakes) -> ScenarioFile:
    """The file, less the keys that have mistakes, so that the rest is checked too."""
    with mistakes.gathering():
        return check(ScenarioFile, document)
    sound = Table(document.place)
    for key in ("mission", "tree", "scenario", *ScenarioFile.model_fields):
        trial = Table(document.place)
        trial.update(sound | {k: v for k, v in document.items() if k in (key, "scenario")})
        with Mistakes().gathering():
            readable, sound = check(ScenarioFile, trial), trial
    if not sound:
        raise InputError()
    return readable


def _resolve(
    path: Path, document: Table, written: ScenarioFile, mistakes: Mistakes
) -> Scenario | None:
    def find(shelf: Shelf, name: str) -> str | Path:
        if name in shelf.names():
            return name
        if not is_file(beside := path.parent / name):
            known = [*shelf.names(), *(file.name for file in path.parent.glob("*.y*ml"))]
            raise InputError.at(
                place_within(document, shelf.kind), unknown(shelf.kind, name, known)
            )
        return beside

    profile = mission = tree = world = source = None
    with mistakes.gathering():
        profile = load_profile(find(ROBOTS, written.robot))
    with mistakes.gathering():
        if written.mission is None:
            file = MissionFile(path, MissionOutline(mission=path.stem, tree=None), document["tree"])
        else:
            file = MissionFile.read(MISSIONS.find(find(MISSIONS, written.mission)), mistakes)
        settings = document.get("set")
        mission = Mission(file, settings if isinstance(settings, Table) else Table(document.place))
        tree = mission.check(profile, mistakes)
    with mistakes.gathering():
        source = find(WORLDS, written.world)
        world = check_world(source, profile.body.radius) if profile else None
    mistakes.extend(_unknown_names(document, written, profile, tree, world))
    return (
        Scenario(path, written, mission, profile, source)
        if mission and profile and source
        else None
    )


def _unknown_names(
    document: Table,
    written: ScenarioFile,
    profile: Profile | None,
    tree: Tree | None,
    world: World | None,
) -> Iterator[Mistake]:
    """A name that matches nothing would make an event or an expectation mean nothing."""

    def check_name(
        kind: str, name: str | None, known: Iterable[str], *where: str | int
    ) -> Iterator[Mistake]:
        if name is not None and name not in known:
            yield Mistake(place_within(document, *where), unknown(kind, name, known))

    events, expect = list(enumerate(written.events)), written.expect
    if tree and all(node in tree.origins for node in tree.root.iterate()):
        steps = {name for node in tree.origins for name in tree.names_of(node)}
        leaves = {node.name for node, origin in tree.origins.items() if origin.kind}
        for name, script in written.stand_ins.items():
            yield from check_name("behaviour in this mission", name, leaves, "stand_ins", name)
            if (
                name in leaves
                and LEAVES[name].is_condition
                and (script.takes or "running" in script.result)
            ):
                yield Mistake(
                    place_within(document, "stand_ins", name), "a condition takes no time"
                )
        for key in ("ran", "never_ran", "times"):
            for name in getattr(expect, key):
                yield from check_name("action or subtree", name, steps, "expect", key)
        for n, event in events:
            yield from check_name("action or subtree", event.during, steps, "events", n, "during")
            for name in event.then:
                yield from check_name(
                    "outcome", name, {STOPPED, MOVING, *steps}, "events", n, "then"
                )
    if profile:
        fitted = {"wheels", "battery", *(sensor.kind for sensor in profile.sensors)}
        for n, event in events:
            yield from check_name("sensor on this robot", event.fail, fitted, "events", n, "fail")
    if world:
        doors = {door.name for door in world.doors if door.name}
        things = {thing.name for thing in world.things if thing.name and thing not in world.doors}
        things |= {event.place.name for _, event in events if event.place}
        for n, event in events:
            yield from check_name("door", event.open, doors, "events", n, "open")
            yield from check_name("door", event.shut, doors, "events", n, "shut")
            yield from check_name("thing", event.remove, things, "events", n, "remove")
            yield from check_name("room", event.in_room, world.rooms, "events", n, "in_room")
        for key in ("visited", "never_visited"):
            for name in getattr(expect, key):
                yield from check_name("room", name, world.rooms, "expect", key)
