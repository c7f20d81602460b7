"""What each kind of event does to the simulation.

An effect is a generator that is advanced once a tick. It waits until it can happen, happens,
holds for the event's `for`, and is undone. Nothing is ever put down on top of the robot.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from trundle.core.formats.shapes import is_within
from trundle.core.geometry import Point, Pose
from trundle.scenarios.events import Event
from trundle.scenarios.simulation import Simulation
from trundle.sim.body import Body
from trundle.sim.dock import Dock
from trundle.sim.faults import FaultySensor
from trundle.sim.floor import DRIVING_GAP
from trundle.sim.outlines import cast_ray, sides
from trundle.sim.space import Space, distance_to, has_room_at
from trundle.sim.walkers import PERSONAL_SPACE, WIDTH, Walker
from trundle.sim.world import Thing

Ticks = Iterator[None]

_CARRYING_SECONDS = 3.0
_WHEELS = {"left": [0], "right": [1], "both": [0, 1]}


@dataclass
class Cue:
    """An event in one run."""

    event: Event
    simulation: Simulation
    rng: np.random.Generator
    happened_at: float | None = None

    @property
    def body(self) -> Body:
        return self.simulation.simulator.body

    def pause(self, seconds: float) -> Ticks:
        end = self.simulation.simulator.time + seconds - 1e-9
        while self.simulation.simulator.time < end:
            yield

    def hold(self, default: float = math.inf) -> Ticks:
        """The event has happened; let it last."""
        self.happened_at = self.simulation.simulator.time
        yield from self.pause(default if self.event.lasts is None else self.event.lasts)

    def is_clear_of_robot(self, things: list[Thing]) -> bool:
        point, room = self.body.pose.point, self.body.profile.body.radius + PERSONAL_SPACE
        return not any(
            is_within(polygon, point) or distance_to(sides(polygon), point) < room
            for thing in things
            for polygon in thing.polygons
        )

    def has_floor_ahead(self, distance: float) -> bool:
        world, pose = self.body.world, self.body.pose
        in_sight = cast_ray(world.solids, *pose, distance) == math.inf
        return in_sight and has_room_at(world, pose.to_world(distance, 0.0), WIDTH / 2)

    def add(self, things: list[Thing]) -> Ticks:
        while not self.is_clear_of_robot(things):
            yield
        self.body.world = self.body.world.adding(things)

    def take_away(self, things: list[Thing]) -> None:
        self.body.world = self.body.world.removing(things)


def _place(cue: Cue) -> Ticks:
    placement = cue.event.place
    assert placement
    things = [placement.thing(Pose())]
    while ahead := placement.ahead:
        things = [placement.thing(cue.body.pose.compose(Pose(ahead)))]
        if cue.has_floor_ahead(ahead) and cue.is_clear_of_robot(things):
            break
        yield
    yield from cue.add(things)
    yield from cue.hold()
    cue.take_away(things)


def _spill(cue: Cue) -> Ticks:
    assert cue.event.spill
    cue.body.grains.spill(cue.event.spill.heap(Pose()))
    yield from cue.hold(0.0)


def _remove(cue: Cue) -> Ticks:
    while not (
        things := [
            t
            for t in cue.body.world.things
            if t.name == cue.event.remove and t not in cue.body.world.doors
        ]
    ):
        yield
    cue.take_away(things)
    yield from cue.hold()
    yield from cue.add(things)


def _doors(cue: Cue, name: str | None) -> list[Thing]:
    return [door for door in cue.body.world.doors if door.name == name]


def _open(cue: Cue) -> Ticks:
    while not (doors := _doors(cue, cue.event.open)):
        yield
    cue.take_away(doors)
    yield from cue.hold()
    yield from cue.add(doors)


def _shut(cue: Cue) -> Ticks:
    while not (doors := _doors(cue, cue.event.shut)):
        yield
    yield from cue.add(doors)
    yield from cue.hold()
    cue.take_away(doors)


def _walk(cue: Cue) -> Ticks:
    walk, body = cue.event.walk, cue.body
    assert walk
    room = body.profile.body.radius + PERSONAL_SPACE + WIDTH / 2
    while True:
        path = walk.path or [body.pose.to_world(walk.ahead, 0.0)]
        if body.pose.distance_to(path[0]) >= room and (
            walk.path or cue.has_floor_ahead(walk.ahead)
        ):
            break
        yield
    body.walkers.append(
        walker := Walker(walk.who, path, walk.speed, None if walk.path else cue.rng)
    )
    yield from cue.hold()
    body.walkers.remove(walker)


def _pick_up(cue: Cue) -> Ticks:
    carry, body = cue.event.pick_up, cue.body
    assert carry
    body.lifted, body.swung_at = True, carry.turn / (cue.event.lasts or _CARRYING_SECONDS)
    yield from cue.hold(_CARRYING_SECONDS)
    body.swung_at = 0.0
    place: Point = body.pose.point
    radius = body.profile.body.radius
    if carry.to or carry.by:
        bearing = cue.rng.uniform(0, math.tau)
        wanted = carry.to or Pose(*place, bearing).to_world(carry.by or 0.0, 0.0)
        place = Space(body.world, radius + 2 * DRIVING_GAP).nearest(wanted) or place
    while any(walker.pose.distance_to(place) < radius + WIDTH for walker in body.walkers):
        yield
    body.put_down(place)


def _dock_of(cue: Cue) -> Dock:
    assert cue.body.world.dock  # a scenario is refused otherwise
    return cue.body.world.dock


def _shift_dock(cue: Cue, left: float) -> Ticks:
    while True:
        dock = _dock_of(cue)
        moved = replace(dock, back=dock.back.compose(Pose(0.0, -left)))
        if cue.is_clear_of_robot([Thing("dock", [dock.outline, moved.outline])]):
            break
        yield
    cue.body.world = replace(cue.body.world, dock=moved)


def _move_dock(cue: Cue) -> Ticks:
    left = cue.event.move_dock or 0.0
    yield from _shift_dock(cue, left)
    yield from cue.hold()
    yield from _shift_dock(cue, -left)


def _kill_dock(cue: Cue) -> Ticks:
    def set_dock(charges: bool, shines: bool) -> None:
        dock = replace(_dock_of(cue), charges=charges, shines=shines)
        cue.body.world = replace(cue.body.world, dock=dock)

    set_dock(charges=cue.event.kill_dock == "beams", shines=cue.event.kill_dock == "charger")
    yield from cue.hold()
    set_dock(charges=True, shines=True)


def _battery(cue: Cue) -> Ticks:
    cue.body.charge = cue.event.battery or 0.0
    yield from cue.hold()


def _slip(cue: Cue) -> Ticks:
    cue.body.wheels["extra_slip"] = cue.event.slip or 0.0
    yield from cue.hold()
    cue.body.wheels["extra_slip"] = 0.0


def _magnet(cue: Cue) -> Ticks:
    assert cue.event.magnet
    body, magnet = cue.body, cue.event.magnet.magnet(Pose())
    body.world = replace(body.world, magnets=(*body.world.magnets, magnet))
    yield from cue.hold()
    others = tuple(other for other in body.world.magnets if other is not magnet)
    body.world = replace(body.world, magnets=others)


def _stick(cue: Cue) -> Ticks:
    assert cue.event.stick
    cue.body.wheels["blocked"][_WHEELS[cue.event.stick]] = True
    yield from cue.hold()
    cue.body.wheels["blocked"][_WHEELS[cue.event.stick]] = False


def _fail(cue: Cue) -> Ticks:
    assert cue.event.fail
    faults = cue.simulation.simulator.faults
    fault = FaultySensor(cue.event.fail, cue.event.fault, cue.body.profile, cue.rng)
    faults.append(fault)
    yield from cue.hold()
    faults.remove(fault)


def _unplug(cue: Cue) -> Ticks:
    assert cue.simulation.rig and cue.event.unplug
    emulator = cue.simulation.rig.emulators[cue.event.unplug]
    emulator.set_plugged(False)
    yield from cue.hold()
    emulator.set_plugged(True)


def _garble(cue: Cue) -> Ticks:
    assert cue.simulation.rig
    cue.simulation.rig.garble(cue.event.garble or 0.0)
    yield from cue.hold()
    cue.simulation.rig.garble(0.0)


def _wake(cue: Cue) -> Ticks:
    cue.simulation.wake()
    yield from cue.hold()


def _cancel(cue: Cue) -> Ticks:
    cue.simulation.cancel("cancelled by the scenario")
    yield from cue.hold()


EFFECTS: dict[str, Callable[[Cue], Ticks]] = {
    "place": _place,
    "remove": _remove,
    "spill": _spill,
    "open": _open,
    "shut": _shut,
    "walk": _walk,
    "pick_up": _pick_up,
    "move_dock": _move_dock,
    "kill_dock": _kill_dock,
    "battery": _battery,
    "slip": _slip,
    "magnet": _magnet,
    "stick": _stick,
    "fail": _fail,
    "unplug": _unplug,
    "garble": _garble,
    "wake": _wake,
    "cancel": _cancel,
}
