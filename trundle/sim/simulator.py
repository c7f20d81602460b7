"""The simulator as a backend: commands in, readings out, and nothing else."""

import math
import zlib
from typing import Any

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.jobs import DelayedJobs
from trundle.core.registry import blaming
from trundle.hardware.backend import Backend, BatteryReading, Command, Readings, RobotStatus
from trundle.hardware.parts import Part, has_nan
from trundle.hardware.profile import Profile
from trundle.sim.body import Body
from trundle.sim.faults import FaultyPart
from trundle.sim.parts import SIMULATED, SimulatedPart
from trundle.sim.referee import Referee
from trundle.sim.supply import Supply
from trundle.sim.world import World

JOB_DELAY = 0.2  # simulated seconds that a job takes
_GAUGE_STEPS = 1000  # steps of the battery gauge from empty to full
_COASTING_LIMIT = 5.0  # seconds that the body is given to come to rest at the end


class Simulator(Backend):
    """A backend that advances the simulated robot by one tick at each `read`."""

    is_stepped = True

    def __init__(self, profile: Profile, world: World, seed: int = 0, charge: float = 1.0) -> None:
        super().__init__(profile)
        self.seed = seed
        self.body = Body(profile, world, charge, self.rng("body"))
        for name, feature in world.features.items():
            self.body.props[name] = feature.props(world, profile.body.radius, self.rng(name))
        self.wants_status = self.body.gear.regulator is not None
        self.referee = Referee(self.body)
        if world.dust:
            self.body.grains.strew(world.dust, self.referee.floor.places(world))
        simulated = [*profile.sensors, *(a for a in profile.actuators if a.kind in SIMULATED)]
        self.body.parts = {spec.kind: self._part_for(spec) for spec in simulated}
        self.sensors: dict[str, SimulatedPart[Any]] = dict(self.body.parts)  # those that are read
        self.setpoints = profile.setpoints({}, {})  # what the actuators follow
        self.supply = Supply(profile.power, self.rng("supply")) if profile.power else None
        self.jobs = DelayedJobs(lambda: self.time, JOB_DELAY)
        self.faults: list[FaultyPart] = []
        self.command = Command()
        self.time = 0.0
        self._ticks = self._encoder_beats = 0

    def go_on_from(self, earlier: "Simulator") -> None:
        """Take over an earlier run's pose, charge and floor. Call it before the first tick."""
        body, old = self.body, earlier.body
        body.pose, body.charge, body.grains = old.pose, old.charge, old.grains
        body.props = old.props
        body.put_down(old.pose.point)
        self.referee.floor = earlier.referee.floor

    def rng(self, part: str) -> np.random.Generator:
        """A part's own random stream, so that a new sensor or event changes no other's noise."""
        return np.random.default_rng([self.seed, zlib.crc32(part.encode())])

    def read(self) -> Readings:
        self._step()
        body = self.body
        charge = math.floor(body.charge * _GAUGE_STEPS) / _GAUGE_STEPS
        readings = Readings(
            time=self.time,
            wheel_travel=self._counted_travel(),
            battery=BatteryReading(charge, body.on_charger),
        )
        for kind, sensor in self.sensors.items():
            # One without power keeps time, so that a lidar has no turns to catch up on.
            sensor.sense(body, Readings(self.time) if kind in body.unpowered else readings)
        if self.supply:
            self.supply.sense(body, readings)
        for fault in self.faults:
            if not fault.is_of_actuator:
                fault.apply(readings)
        return readings

    def write(self, command: Command) -> None:
        """Keep the command, which the body follows from the next tick on."""
        self.command = command

    def tell(self, status: RobotStatus) -> None:
        if regulator := self.body.gear.regulator:
            regulator.hear(status.velocity)

    def close(self) -> None:
        """Stop, and let the body come to rest: what it hits while braking counts too."""
        super().close()
        deadline = self.time + _COASTING_LIMIT
        while self.body.is_moving and self.time < deadline:
            self._step()

    def _counted_travel(self) -> tuple[float, ...] | None:
        drive, count = self.profile.drive, self.profile.drive.metres_per_count
        if self.time < self._encoder_beats * drive.encoder_period - 1e-9:
            return None
        self._encoder_beats += 1
        return tuple([math.floor(t / count) * count for t in self.body.wheels["travel"].tolist()])

    def _step(self) -> None:
        self._ticks += 1
        self.time = self.body.time = self._ticks / self.profile.tick_rate
        self.body.step(self.command, self.profile.dt)
        if self.setpoints:
            self._actuate()
        self.referee.watch(self.time)

    def _actuate(self) -> None:
        """Drive the actuators. One that a fault leaves with no usable setpoint keeps its last."""
        wanted, sent = (
            self.profile.setpoints(self.setpoints, self.command.actuators),
            Readings(self.time),
        )
        for one in self.profile.actuators:
            sent.set(one.key, wanted[one.kind])
        for fault in self.faults:
            if fault.is_of_actuator:
                fault.apply(sent)
        for one in self.profile.actuators:
            if (setpoint := sent.get(one.key)) is not None and not has_nan(setpoint):
                self.setpoints[one.kind] = setpoint
            if part := self.body.parts.get(one.kind):
                part.actuate(self.setpoints[one.kind], self.body)

    def _part_for(self, spec: Part) -> SimulatedPart[Any]:
        place = Place(f"the robot '{self.profile.robot}'")
        if spec.kind not in SIMULATED:
            cause = f"its sensor '{spec.kind}' cannot be simulated; write a trundle.SimulatedPart"
            raise InputError.at(place, cause)
        with blaming(place):
            return SIMULATED[spec.kind](spec, self.rng(spec.kind))
