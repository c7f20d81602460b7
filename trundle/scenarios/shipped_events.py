"""The events that every scenario can use. Nothing is ever put down on top of the robot."""

import math
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from trundle.core.formats.extensible import OneOf
from trundle.core.formats.schema import Section
from trundle.core.formats.shapes import Coordinate, Extent, Spot, is_within
from trundle.core.geometry import Point, Pose
from trundle.core.units import Direction, Share, Speed
from trundle.scenarios.events import Event, Ticks, event
from trundle.sim import shapes
from trundle.sim.dock import Dock
from trundle.sim.faults import FaultyPart, fallible
from trundle.sim.floor import DRIVING_GAP
from trundle.sim.outlines import cast_ray, sides
from trundle.sim.space import Space, distance_to, has_room_at
from trundle.sim.walkers import PERSONAL_SPACE, WIDTH, Walker, Who
from trundle.sim.world import Thing, World

_CARRYING_SECONDS = 3.0  # how long `pick_up` lasts without a `for`
_WHEELS = {"left": [0], "right": [1], "both": [0, 1]}  # indices of the wheels, by name


class Placement(shapes.Furniture):
    """The thing that `place` puts down.

    With `ahead`, its shape is relative to a point that far in front of the robot.
    """

    ahead: Extent | None = None


class Stroll(Section):
    """The walker that `walk` adds: along a `path`, or roaming from a point `ahead` of the robot."""

    who: Who = "person"
    path: Annotated[list[Spot], Field(min_length=1)] | None = None
    ahead: Extent = 1.0
    speed: Annotated[Speed, Field(le=3)] = 0.6


class Carry(Section):
    """Where `pick_up` puts the robot down, and by how much it turns it.

    That is the free floor nearest `to`, or `by` a distance in a random direction, or else where it
    was lifted.
    """

    to: Spot | None = None
    by: Extent | None = None
    turn: Direction = 0.0


class _OnTheFloor(Event):
    """An event that adds things to the world or takes them away."""

    def _is_clear_of_robot(self, things: list[Thing]) -> bool:
        point, room = self.robot.pose.point, self.robot.profile.body.radius + PERSONAL_SPACE
        return not any(
            is_within(polygon, point) or distance_to(sides(polygon), point) < room
            for thing in things
            for polygon in thing.polygons
        )

    def _has_floor_ahead(self, distance: float) -> bool:
        world, pose = self.robot.world, self.robot.pose
        in_sight = cast_ray(world.solids, *pose, distance) == math.inf
        return in_sight and has_room_at(world, pose.to_world(distance, 0.0), WIDTH / 2)

    def _put_in_for_a_while(self, things: list[Thing]) -> Ticks:
        yield from self._add(things)
        yield from self.hold()
        self.robot.world = self.robot.world.removing(things)

    def _take_out_for_a_while(self, things: list[Thing]) -> Ticks:
        self.robot.world = self.robot.world.removing(things)
        yield from self.hold()
        yield from self._add(things)

    def _add(self, things: list[Thing]) -> Ticks:
        while not self._is_clear_of_robot(things):
            yield
        self.robot.world = self.robot.world.adding(things)


@event
class Place(_OnTheFloor):
    """Put a thing down."""

    value: Placement

    def play(self) -> Ticks:
        things = [self.value.thing(Pose())]
        while ahead := self.value.ahead:
            things = [self.value.thing(self.robot.pose.compose(Pose(ahead)))]
            if self._has_floor_ahead(ahead) and self._is_clear_of_robot(things):
                break
            yield
        yield from self._put_in_for_a_while(things)


@event
class Remove(_OnTheFloor):
    """Take away the things of that name, once there are any."""

    value: str

    def play(self) -> Ticks:
        while not (things := self._named()):
            yield
        yield from self._take_out_for_a_while(things)

    def _named(self) -> list[Thing]:
        world = self.robot.world
        return [one for one in world.things if one.name == self.value and one not in world.doors]


@event
class Open(_OnTheFloor):
    """Open the door of that name."""

    value: str

    def play(self) -> Ticks:
        while not (doors := _doors(self.robot.world, self.value)):
            yield
        yield from self._take_out_for_a_while(doors)


@event
class Shut(_OnTheFloor):
    """Shut the door of that name."""

    value: str

    def play(self) -> Ticks:
        while not (doors := _doors(self.robot.world, self.value)):
            yield
        yield from self._put_in_for_a_while(doors)


def _doors(world: World, name: str) -> list[Thing]:
    return [door for door in world.doors if door.name == name]


@event
class Walk(_OnTheFloor):
    """Have a person or a pet walk about."""

    value: Stroll

    def is_ready(self) -> bool:
        room = self.robot.profile.body.radius + PERSONAL_SPACE + WIDTH / 2
        has_floor = bool(self.value.path) or self._has_floor_ahead(self.value.ahead)
        return self.robot.pose.distance_to(self._path()[0]) >= room and has_floor

    def begin(self) -> None:
        walk = self.value
        self._walker = Walker(walk.who, self._path(), walk.speed, None if walk.path else self.rng)
        self.robot.walkers.append(self._walker)

    def end(self) -> None:
        self.robot.walkers.remove(self._walker)

    def _path(self) -> list[Point]:
        return self.value.path or [self.robot.pose.to_world(self.value.ahead, 0.0)]


@event
class PickUp(Event):
    """Lift the robot, and put it down again."""

    value: Carry

    def play(self) -> Ticks:
        carry, body = self.value, self.robot
        body.lifted, body.swung_at = True, carry.turn / (self.entry.lasts or _CARRYING_SECONDS)
        yield from self.hold(_CARRYING_SECONDS)
        body.swung_at = 0.0
        place, radius = body.pose.point, body.profile.body.radius
        if carry.to or carry.by:
            bearing = self.rng.uniform(0, math.tau)
            wanted = carry.to or Pose(*place, bearing).to_world(carry.by or 0.0, 0.0)
            place = Space(body.world, radius + 2 * DRIVING_GAP).nearest(wanted) or place
        while any(walker.pose.distance_to(place) < radius + WIDTH for walker in body.walkers):
            yield
        body.put_down(place)


@event
class MoveDock(_OnTheFloor):
    """Slide the dock along its wall, to the left of a robot that faces it."""

    value: Coordinate

    def play(self) -> Ticks:
        yield from self._shift(self.value)
        yield from self.hold()
        yield from self._shift(-self.value)

    def _shift(self, left: float) -> Ticks:
        while True:
            dock = _dock_of(self.robot.world)
            moved = replace(dock, back=dock.back.compose(Pose(0.0, -left)))
            if self._is_clear_of_robot([Thing("dock", [dock.outline, moved.outline])]):
                break
            yield
        self.robot.world = replace(self.robot.world, dock=moved)


@event
class KillDock(Event):
    """Cut the power to the dock's charger, its beams or both."""

    value: Literal["charger", "beams", "all"]

    def begin(self) -> None:
        self._switch(charges=self.value == "beams", shines=self.value == "charger")

    def end(self) -> None:
        self._switch(charges=True, shines=True)

    def _switch(self, charges: bool, shines: bool) -> None:
        dock = replace(_dock_of(self.robot.world), charges=charges, shines=shines)
        self.robot.world = replace(self.robot.world, dock=dock)


def _dock_of(world: World) -> Dock:
    assert world.dock  # a scenario is refused otherwise
    return world.dock


@event
class Battery(Event):
    """Set the true state of charge."""

    value: Share

    can_be_undone = False

    def begin(self) -> None:
        self.robot.charge = self.value


@event
class Slip(Event):
    """Have the wheels lose that share more of their travel."""

    value: Share

    def begin(self) -> None:
        self.robot.wheels["extra_slip"] = self.value

    def end(self) -> None:
        self.robot.wheels["extra_slip"] = 0.0


@event
class Magnet(Event):
    """Disturb the magnetic field at one place."""

    value: shapes.Disturbance

    def begin(self) -> None:
        self._magnet, world = self.value.magnet(Pose()), self.robot.world
        self.robot.world = replace(world, magnets=(*world.magnets, self._magnet))

    def end(self) -> None:
        others = tuple(one for one in self.robot.world.magnets if one is not self._magnet)
        self.robot.world = replace(self.robot.world, magnets=others)


@event
class Spill(Event):
    """Drop a heap of dirt."""

    value: shapes.Spill

    can_be_undone = False

    def begin(self) -> None:
        self.robot.grains.spill(self.value.heap(Pose()))


@event
class Stick(Event):
    """Block a wheel."""

    value: Literal["left", "right", "both"]

    def begin(self) -> None:
        self.robot.wheels["blocked"][_WHEELS[self.value]] = True

    def end(self) -> None:
        self.robot.wheels["blocked"][_WHEELS[self.value]] = False


@event
class Fail(Event):
    """Spoil a sensor or an actuator, in the way that `as` says."""

    value: Annotated[str, OneOf(fallible)]

    def begin(self) -> None:
        self._fault = FaultyPart(self.value, self.entry.fault, self.robot.profile, self.rng)
        self.simulation.simulator.faults.append(self._fault)

    def end(self) -> None:
        self.simulation.simulator.faults.remove(self._fault)


@event
class Unplug(Event):
    """Pull out the cable of an emulated device."""

    value: str

    def begin(self) -> None:
        self._set_plugged(False)

    def end(self) -> None:
        self._set_plugged(True)

    def _set_plugged(self, plugged: bool) -> None:
        assert self.simulation.rig
        self.simulation.rig.emulators[self.value].set_plugged(plugged)


@event
class Garble(Event):
    """Damage that share of the bytes on every emulated serial line."""

    value: Share

    def begin(self) -> None:
        assert self.simulation.rig
        self.simulation.rig.garble(self.value)

    def end(self) -> None:
        assert self.simulation.rig
        self.simulation.rig.garble(0.0)


@event
class Wake(Event):
    """End a `sleep`."""

    can_be_undone = False

    def begin(self) -> None:
        self.simulation.wake()


@event
class Cancel(Event):
    """End the run, as Ctrl-C does."""

    can_be_undone = False

    def begin(self) -> None:
        self.simulation.cancel("cancelled by the scenario")
