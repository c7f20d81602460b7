"""The names in a scenario. One that matched nothing would make an event or a check idle."""

from collections.abc import Iterable, Iterator

from trundle.behaviours.registry import LEAVES
from trundle.errors import Mistake, unknown
from trundle.formats.documents import Table, place_within
from trundle.hardware.profile import Profile
from trundle.scenarios.scenario_file import ScenarioFile
from trundle.scenarios.trace import MOVING, STOPPED
from trundle.sim.world import World
from trundle.trees.tree import Tree


def unknown_names(
    document: Table,
    written: ScenarioFile,
    profile: Profile | None,
    tree: Tree | None,
    world: World | None,
) -> Iterator[Mistake]:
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
