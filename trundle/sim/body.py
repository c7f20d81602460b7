"""The simulated robot's body: motors that lag, wheels that slip, contacts, falls, a battery."""

import math

import numpy as np

from trundle.geometry import Point, Pose, Twist, clamp, wrap
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.sim.outlines import nearest
from trundle.sim.walkers import Walker
from trundle.sim.world import World

_SLIP_MEMORY = 0.3  # seconds over which a wheel's grip changes
_TOUCH = 0.001  # a contact lasts until the gap is wider than this
_GAP_HORIZON = 0.5


class Body:
    """The true state of the robot."""

    def __init__(
        self, profile: Profile, world: World, charge: float, chance: np.random.Generator
    ) -> None:
        self.profile, self.world, self._chance = profile, world, chance
        self.pose = self.last_pose = world.start or world.dock.berth(profile.body.radius)
        self.velocity = Twist()
        self.charge = charge
        self.brush = False
        self.fallen = self.lifted = False
        self.extra_slip = 0.0
        self.blocked_wheels: set[int] = set()
        self.walkers: list[Walker] = []
        self.circles = np.empty((0, 3))  # the walkers' legs: x, y and radius
        self.contact: float | None = None  # the bearing of what it touches
        wheels = len(profile.drive.wheels)
        self.wheel_travel = [0.0] * wheels
        self._setpoints, self._speeds, self._grip = [0.0] * wheels, [0.0] * wheels, [0.0] * wheels
        error = profile.drive.radius_error
        self._radii = (1 + chance.uniform(-error, error, wheels)).tolist()
        self.gap = self._gap_at(self.pose)[0]
        self.on_charger = world.dock.connects(self.pose, profile.body.radius)
        self.swung_at = 0.0  # the turn rate in the hands of whoever has lifted it

    @property
    def is_moving(self) -> bool:
        return any(self._speeds) or any(self._setpoints)

    def step(self, command: Command, dt: float) -> None:
        if self.fallen or self.charge <= 0:
            command = Command()
        self.brush, self.last_pose, self.velocity = command.brush, self.pose, Twist()
        if self.walkers or len(self.circles):
            for walker in self.walkers:
                walker.step(self.world, self.pose, self.profile.body.radius, dt)
            self.circles = np.array([c for w in self.walkers for c in w.circles]).reshape(-1, 3)
        if self.is_moving or any(command.velocity):
            over_floor = self._turn_wheels(command.velocity, dt)
            if not (self.fallen or self.lifted):
                self._move(over_floor, dt)
        if self.lifted:
            self.velocity = Twist(0.0, self.swung_at)
            self.pose = self.pose.advance(self.velocity, dt)
        self.on_charger = not self.lifted and self.world.dock.connects(
            self.pose, self.profile.body.radius
        )
        self._use_battery(dt)

    def put_down(self, point: Point) -> None:
        self.pose = self.last_pose = Pose(*point, self.pose.theta)
        self.lifted, self.contact, self.gap = False, None, self._gap_at(self.pose)[0]

    def _turn_wheels(self, wanted: Twist, dt: float) -> Twist:
        """Run the motors for a tick, and return the motion that they give over the floor."""
        drive = self.profile.drive
        answer = 1 - math.exp(-dt / drive.motor_lag) if drive.motor_lag else 1.0
        memory = math.exp(-dt / _SLIP_MEMORY)
        over_floor = []
        for wheel, target in enumerate(drive.wheel_speeds(wanted)):
            shortfall = clamp(target, drive.max_speed) - self._setpoints[wheel]
            self._setpoints[wheel] += clamp(shortfall, drive.acceleration * dt)
            before = self._speeds[wheel]
            after = before + answer * (self._setpoints[wheel] - before)
            if wheel in self.blocked_wheels:
                before = after = 0.0
            self._speeds[wheel] = after if target or abs(after) > 1e-4 else 0.0
            speed = (before + after) / 2
            self.wheel_travel[wheel] += speed * dt
            jolt = math.sqrt(1 - memory**2) * self._chance.standard_normal()
            self._grip[wheel] = memory * self._grip[wheel] + jolt
            slip = min(drive.slip * max(1 + self._grip[wheel], 0.0) + self.extra_slip, 1.0)
            over_floor.append(speed * self._radii[wheel] * (1 - slip))
        return drive.twist(tuple(over_floor))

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
        wheels = self.profile.drive.wheels
        self.fallen = any(self.world.is_drop(pose.to_outer(*wheel)) for wheel in wheels)

    def _gap_at(self, pose: Pose) -> tuple[float, float]:
        radius = self.profile.body.radius
        distance, direction = nearest(self.world.solids, pose.x, pose.y, radius + _GAP_HORIZON)
        for x, y, size in self.circles.tolist():
            if (to_leg := pose.distance_to((x, y)) - size) < distance:
                distance, direction = to_leg, math.atan2(y - pose.y, x - pose.x)
        return distance - radius, direction

    def _use_battery(self, dt: float) -> None:
        battery = self.profile.battery
        if self.on_charger:
            self.charge = min(self.charge + dt / battery.charging, 1.0)
        else:
            unbrushed = battery.driving if self.is_moving else battery.standing
            lasts = battery.cleaning if self.brush else unbrushed
            self.charge = max(self.charge - dt / lasts, 0.0)
