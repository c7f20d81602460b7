"""Random events for a random home. None of them makes the job impossible for good."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from trundle.core.geometry import Pose
from trundle.sim.faults import Fault
from trundle.sim.floor import DRIVING_GAP
from trundle.sim.shapes import Furniture
from trundle.sim.space import Space, distance_to
from trundle.sim.world import World

Written = dict[str, Any]

FEWEST, MOST = 3, 6
_SECONDS_PER_M2 = 45.0  # of drivable floor: so that events fall within the job
_STEPS = ("explore", "clean_edges", "clean_s_pattern", "go_to_dock", "dock")
_SENSORS = ("lidar", "gyro", "wheels", "cliff", "bumper", "dirt", "dock_beams", "battery")


class Mischief:
    def __init__(self, world: World, robot_radius: float, seed: int) -> None:
        self._world, self._radius = world, robot_radius
        self._rng = np.random.default_rng([seed, 0x6576656E])
        self._space = Space(world, robot_radius + DRIVING_GAP)

    def events(self) -> list[Written]:
        kinds: list[Callable[[], Written | None]] = [
            self._box_for_a_while, self._thing_for_good, self._unseen_thing, self._furniture_gone,
            self._door_shut, self._walker, self._walker, self._picked_up, self._dock_moved,
            self._dock_dead, self._battery_low, self._slip, self._stuck_wheel,
            self._sensor_fault, self._sensor_fault, self._sensor_fault,
        ]  # fmt: skip
        count, events = self._rng.integers(FEWEST, MOST + 1), list[Written]()
        for index in self._rng.permutation(len(kinds)):
            if len(events) < count and (event := kinds[index]()):
                events.append(event if "during" in event else self._trigger() | event)
        return events

    def _between(self, low: float, high: float) -> float:
        return round(float(self._rng.uniform(low, high)), 2)

    def _one_of(self, choices: Any) -> Any:
        return choices[self._rng.integers(len(choices))]

    def _trigger(self) -> Written:
        if self._rng.random() < 0.3:
            return {"during": self._one_of(_STEPS), "after": self._between(0, 2)}
        area = len(self._space.places) * self._space.grid.resolution**2
        return {"at": self._between(8, _SECONDS_PER_M2 * area)}

    def _box(self) -> list[float]:
        return [self._between(0.2, 0.5), self._between(0.2, 0.5)]

    def _box_for_a_while(self) -> Written:
        place = {"box": self._box(), "ahead": self._between(0.8, 1.3)}
        return {"place": place, "for": self._between(15, 90)}

    def _thing_for_good(self, **shape: Any) -> Written | None:
        """Somewhere that leaves every door and the dock open."""
        world = self._world
        assert world.dock
        ways = [world.dock.back.to_world(out, 0.0) for out in (0.35, 0.6, 0.8)]
        ways += [tuple(door.polygons[0].mean(axis=0)) for door in world.doors]
        for _ in range(20):
            at = self._one_of(self._space.places).round(2).tolist()
            place = {"box": self._box(), "at": at, "angle": self._between(0, math.pi)} | shape
            fuller = world.adding([Furniture(**place).thing(Pose())])
            space = Space(fuller, self._radius + 2 * DRIVING_GAP)
            if (
                math.dist(at, ways[0]) > 1.4
                and space.grid.look_up(space.mask, np.array(ways[1:])).all()
            ):
                self._world = fuller
                return {"place": place}
        return None

    def _unseen_thing(self) -> Written | None:
        if self._rng.random() < 0.5:
            return self._thing_for_good(kind="low")
        return self._thing_for_good(kind="glass", box=[0.02, self._between(0.5, 1.2)])

    def _furniture_gone(self) -> Written | None:
        """During mapping: floor that is bared after the robot has been by cannot be owed."""
        names = [thing.name for thing in self._world.things if thing.name]
        when = {"during": "explore", "after": self._between(5, 25)}
        return when | {"remove": self._one_of(names)} if names else None

    def _door_shut(self) -> Written | None:
        doors = self._world.doors
        return {"shut": self._one_of(doors).name, "for": self._between(15, 60)} if doors else None

    def _walker(self) -> Written:
        who, speed = self._one_of(("person", "pet")), self._between(0.3, 1.0)
        return {"walk": {"who": who, "speed": speed}, "for": self._between(20, 120)}

    def _picked_up(self) -> Written:
        carry = {"by": self._between(0.1, 2.0), "turn": self._between(-math.pi, math.pi)}
        return {"pick_up": carry, "for": self._between(2, 6)}

    def _dock_moved(self) -> Written | None:
        world, left = self._world, self._between(0.1, 0.5) * self._one_of((-1, 1))
        assert world.dock
        dock = replace(world.dock, back=world.dock.back.compose(Pose(0, -left)))
        moved = replace(world, dock=dock)
        way_in = [dock.back.to_world(out, 0.0) for out in (0.27, 0.5, 0.8)]
        is_clear = all(distance_to(moved.edges, point) > self._radius + 0.015 for point in way_in)
        return {"move_dock": left} if is_clear else None

    def _dock_dead(self) -> Written:
        part = self._one_of(("charger", "beams", "all"))
        return {"during": "dock", "kill_dock": part, "for": self._between(10, 40)}

    def _battery_low(self) -> Written:
        return {"battery": self._between(0.12, 0.22)}

    def _slip(self) -> Written:
        return {"slip": self._between(0.2, 1.0), "for": self._between(2, 15)}

    def _stuck_wheel(self) -> Written:
        return {"stick": self._one_of(("left", "right", "both")), "for": self._between(2, 30)}

    def _sensor_fault(self) -> Written:
        sensor, fault = self._one_of(_SENSORS), self._one_of(get_args(Fault))
        return {"fail": sensor, "as": fault, "for": self._between(1, 30)}
