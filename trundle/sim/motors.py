"""Motors that lag and wheels that slip, for one robot or many."""

import math

import numpy as np

from trundle.core.kernels import Array, kernel
from trundle.hardware.drives import Drive

_SLIP_MEMORY = 0.3  # seconds over which a wheel's grip changes
_BUILD = ("max_speed", "acceleration", "lag", "slip", "size")  # `size` is true over nominal radius
_FAULTS = ("extra_slip", "blocked")
_STATE = ("setpoint", "speed", "grip", "travel")
WHEEL = np.dtype([(name, float) for name in _BUILD + _FAULTS + _STATE])


def make_wheels(drive: Drive, rng: np.random.Generator) -> Array:
    """One robot's wheels at rest, as records of the type WHEEL."""
    wheels = np.zeros(len(drive.wheels), WHEEL)
    wheels["max_speed"], wheels["acceleration"] = drive.max_speed, drive.acceleration
    wheels["lag"], wheels["slip"] = drive.motor_lag, drive.slip
    wheels["size"] = 1 + rng.uniform(-drive.radius_error, drive.radius_error, len(wheels))
    return wheels


@kernel
def turn_wheels(wheels: Array, targets: Array, jolts: Array, dt: float) -> Array:
    """Run the motors for a tick, and return each wheel's speed over the floor in m/s.

    `targets` are in m/s. `jolts` are standard normal samples, by which the grip wanders.
    """
    over_floor, memory = np.empty(len(wheels)), math.exp(-dt / _SLIP_MEMORY)
    for index, wheel in enumerate(wheels):
        target, step = targets[index], wheel.acceleration * dt
        shortfall = min(max(target, -wheel.max_speed), wheel.max_speed) - wheel.setpoint
        wheel.setpoint += min(max(shortfall, -step), step)
        answer = 1 - math.exp(-dt / wheel.lag) if wheel.lag else 1.0
        before = wheel.speed
        after = before + answer * (wheel.setpoint - before)
        if wheel.blocked:
            before = after = 0.0
        wheel.speed = after if target or abs(after) > 1e-4 else 0.0
        speed = (before + after) / 2
        wheel.travel += speed * dt
        wheel.grip = memory * wheel.grip + math.sqrt(1 - memory**2) * jolts[index]
        slip = min(wheel.slip * max(1 + wheel.grip, 0.0) + wheel.extra_slip, 1.0)
        over_floor[index] = speed * wheel.size * (1 - slip)
    return over_floor
