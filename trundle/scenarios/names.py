"""Checking the names in a scenario: one that matched nothing would disable an event or a check."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from trundle.core.errors import Mistake, unknown
from trundle.core.formats.documents import Table, place_within
from trundle.hardware.devices import I2cDevice, SerialDevice
from trundle.hardware.profile import Profile
from trundle.scenarios.scenario_file import ScenarioFile
from trundle.scenarios.trace import MOVING, STOPPED
from trundle.sim.faults import fallible
from trundle.sim.world import World
from trundle.trees.tree import Tree

_STEP, _OUTCOME, _SENSOR = "action or subtree", "outcome", "sensor of this robot"
_CABLED = "serial or I2C device"


class _Use(NamedTuple):
    """One use of a name: what kind of thing it must name, and its path of keys in the file."""

    kind: str
    name: str | None
    where: tuple[str | int, ...]


def unknown_names(
    document: Table,
    written: ScenarioFile,
    profile: Profile | None,
    tree: Tree | None,
    world: World | None,
) -> Iterator[Mistake]:
    """The mistakes of names that match nothing, and of events or stand-ins that cannot work.

    A profile, tree or world that could not be read is None, and its names go unchecked.
    """
    known: dict[str, Collection[str]] = {}
    if tree and tree.is_whole:
        known[_STEP] = {name for node in tree.origins for name in tree.names_of(node)}
        known[_OUTCOME] = {STOPPED, MOVING, *known[_STEP]}
        yield from _impossible_stand_ins(document, written, tree)
    if profile:
        known[_SENSOR] = fallible(profile)
        known[_CABLED] = [
            d.label for d in profile.devices if isinstance(d, SerialDevice | I2cDevice)
        ]
    yield from _on_the_wrong_backend(document, written)
    if world:
        things = [thing.name for thing in world.things if thing not in world.doors]
        things += [put.name for event in written.events if (put := event.value_of("place"))]
        known["thing"] = set(things) - {""}
        known["door"] = {door.name for door in world.doors} - {""}
        known["room"] = world.rooms
        for number, event in enumerate(() if world.dock else written.events):
            if event.effect in ("move_dock", "kill_dock"):
                place = place_within(document, "events", number, event.effect)
                yield Mistake(place, f"'{world.name}' has no dock")
    for kind, name, where in _uses(written):
        if name is not None and kind in known and name not in known[kind]:
            yield Mistake(place_within(document, *where), unknown(kind, name, known[kind]))


def _uses(written: ScenarioFile) -> Iterator[_Use]:
    in_events = {
        "during": _STEP,
        "fail": _SENSOR,
        "unplug": _CABLED,
        "in_room": "room",
        "open": "door",
        "shut": "door",
        "remove": "thing",
    }
    for number, event in enumerate(written.events):
        for key, kind in in_events.items():
            yield _Use(kind, event.value_of(key), ("events", number, key))
        for name in event.then:
            yield _Use(_OUTCOME, name, ("events", number, "then"))
    in_expect = {
        "ran": _STEP,
        "never_ran": _STEP,
        "times": _STEP,
        "visited": "room",
        "never_visited": "room",
    }
    for key, kind in in_expect.items():
        for name in getattr(written.expect, key):
            yield _Use(kind, name, ("expect", key))


def _on_the_wrong_backend(document: Table, written: ScenarioFile) -> Iterator[Mistake]:
    for number, event in enumerate(written.events):
        place = place_within(document, "events", number, event.effect)
        if event.effect in ("unplug", "garble") and not written.emulated:
            yield Mistake(place, f"'{event.effect}' needs cables; add `emulated: true`")
        elif event.effect == "fail" and written.emulated:
            yield Mistake(place, "an emulated device goes wrong by 'unplug' or 'garble'")


def _impossible_stand_ins(document: Table, written: ScenarioFile, tree: Tree) -> Iterator[Mistake]:
    kinds = {origin.kind.name: origin.kind for origin in tree.origins.values() if origin.kind}
    subtrees = {name for origin in tree.origins.values() for name in origin.subtrees}
    for name, script in written.stand_ins.items():
        place = place_within(document, "stand_ins", name)
        if name in kinds:
            if kinds[name].is_condition and (script.takes or "running" in script.result):
                yield Mistake(place, "a condition takes no time")
        elif name not in subtrees:
            yield Mistake(place, unknown("behaviour or subtree", name, {*kinds, *subtrees}))
