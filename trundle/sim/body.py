"""The simulated robot's body: its motion, contacts, falls and battery."""

import math
from typing import Any

import numpy as np

from trundle.core.geometry import Point, Pose, Twist, wrap
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import Command, Switches
from trundle.hardware.profile import Profile
from trundle.sim.features import Props
from trundle.sim.grains import Grains
from trundle.sim.outlines import Outlines, nearest
from trundle.sim.running_gear import running_gear
from trundle.sim.walkers import Walker
from trundle.sim.world import World

_TOUCH = 0.001  # metres; a contact lasts until the gap is wider than this
_GAP_HORIZON = 0.5  # metres from the rim, beyond which nothing is looked for


class Body:
    """The true state of the simulated robot. `pose` is in the world's frame, not the map's."""

    def __init__(
        self, profile: Profile, world: World, charge: float, rng: np.random.Generator
    ) -> None:
        self.profile, self.world = profile, world
        self.pose = self.last_pose = world.starting_pose(profile.body.radius)
        self.velocity = Twist()
        self.charge, self.spare_charge = charge, 1.0  # of the pack in use, and of the other
        self.switches = Switches()
        self.unpowered: set[str] = set()
        self.accepts_charge = True
        self.brush = False
        self.fallen = self.lifted = False
        self.walkers: list[Walker] = []
        self.legs = np.empty((0, 3))  # the walkers': x, y and radius
        self.props: dict[str, Props] = {}  # the loose things of the world's features
        self.parts: dict[str, Any] = {}  # the simulated sensors and actuators, by kind
        self.time = 0.0
        self.contact: float | None = None  # the bearing of what it touches
        self.gear = running_gear(profile, rng)
        self.wheels = self.gear.wheels
        self.is_moving = False
        self.gap = self._gap_at(self.pose)[0]
        self.on_charger = world.charges(self.pose, profile.body.radius)
        self.grains = Grains(profile.body.head_width / 2, rng.spawn(1)[0])
        for heap in world.dirt:
            self.grains.spill(heap)
        self.swung_at = 0.0  # the turn rate in the hands of whoever has lifted it

    @property
    def is_charging(self) -> bool:
        """Whether the robot is on the dock's contacts and accepts charge."""
        return self.on_charger and self.accepts_charge

    @property
    def circles(self) -> Array:
        """The legs and props that a beam can meet: rows of x, y, radius in world-frame metres."""
        if not self.props:
            return self.legs
        return np.concatenate([self.legs, *(props.spheres for props in self.props.values())])

    @property
    def room(self) -> str | None:
        """The name of the world's room that the robot is in, if it is in one."""
        return self.world.room_at(self.pose.point)

    @property
    def dt(self) -> float:
        """The length of a step, in seconds."""
        return self.profile.dt

    def step(self, command: Command, dt: float) -> None:
        """Advance the walkers, wheels, pose, dirt and battery by `dt` seconds under a command."""
        if command.switches and command.switches != self.switches:
            self._switch(command.switches)
        if self.fallen or self.charge <= 0 or "drive" in self.unpowered:
            command = Command()
        self.brush, self.last_pose, self.velocity = command.brush, self.pose, Twist()
        if self.walkers or len(self.legs):
            for walker in self.walkers:
                walker.step(self.world, self.pose, self.profile.body.radius, dt)
            self.legs = np.array([c for w in self.walkers for c in w.circles]).reshape(-1, 3)
        if self.is_moving or any(command.velocity):
            over_floor, self.is_moving = self.gear.run(command.velocity, dt), self.gear.is_moving
            if not (self.fallen or self.lifted):
                self._move(over_floor, dt)
                for props in self.props.values():
                    props.step(self)
        if self.lifted:
            self.velocity = Twist(0.0, self.swung_at)
            self.pose = self.pose.advance(self.velocity, dt)
        self.on_charger = not self.lifted and self.world.charges(
            self.pose, self.profile.body.radius
        )
        self.grains.brush(self.pose.point if self.brush and not self.lifted else None, dt)
        self._use_battery(dt)

    def put_down(self, point: Point) -> None:
        """Set the robot on the floor at a world-frame point, keeping its heading."""
        self.pose = self.last_pose = Pose(*point, self.pose.theta)
        self.lifted, self.contact, self.gap = False, None, self._gap_at(self.pose)[0]

    def _switch(self, switches: Switches) -> None:
        if switches.on_backup != self.switches.on_backup:
            self.charge, self.spare_charge = self.spare_charge, self.charge
        self.switches, power = switches, self.profile.power
        self.unpowered = power.unpowered(switches.rails_off) if power else set()

    def _move(self, twist: Twist, dt: float) -> None:
        pose = self.pose.advance(twist, dt)
        gap, direction = self._gap_at(pose)
        if gap < 0:  # it gets as far as the touch, and then the wheels spin
            twist = Twist(
                twist.linear * max(self.gap, 0.0) / (max(self.gap, 0.0) - gap), twist.angular
            )
            pose = self.pose.advance(twist, dt)
            gap, direction = self._gap_at(pose)
            if gap < 0:
                twist = Twist(0.0, twist.angular)
                pose, gap = self.pose.advance(twist, dt), self.gap
            self.contact = wrap(direction - pose.theta)
        elif self.contact is not None:
            self.contact = wrap(direction - pose.theta) if gap <= _TOUCH else None
        self.pose, self.velocity, self.gap = pose, twist, gap
        self.fallen = any(self.world.over_drops(pose, self.profile.drive.wheels))

    def _gap_at(self, pose: Pose) -> tuple[float, float]:
        return gap_at(self.world.solids, self.legs, pose.x, pose.y, self.profile.body.radius)

    def _use_battery(self, dt: float) -> None:
        if self.is_charging:
            self.charge = min(self.charge + dt / self.profile.battery.charging, 1.0)
        else:
            lasts = self.profile.endurance(self.brush, self.is_moving, self.switches.rails_off)
            self.charge = max(self.charge - dt / lasts, 0.0)


@kernel
def gap_at(
    solids: Outlines, circles: Array, x: float, y: float, radius: float
) -> tuple[float, float]:
    """The gap in metres from a disc's rim to the nearest thing, and its world-frame direction.

    The gap is negative where they overlap, and at most 0.5 m. The direction is in radians.
    """
    distance, direction = nearest(solids, x, y, radius + _GAP_HORIZON)
    for index in range(len(circles)):
        dx, dy = circles[index, 0] - x, circles[index, 1] - y
        to_leg = math.hypot(dx, dy) - circles[index, 2]
        if to_leg < distance:
            distance, direction = to_leg, math.atan2(dy, dx)
    return distance - radius, direction
