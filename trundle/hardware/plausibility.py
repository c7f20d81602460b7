"""Whether a profile's values could be a robot's. Those that could not mostly lack their unit.

The limits are wide: they pass a swarm robot of 5 cm, a field robot, and a sensor on a boom. Only
files are held to them, so that a recording opens whatever its profile says.
"""

import math
from typing import TYPE_CHECKING

from trundle.core.units import (
    ACCELERATION,
    ANGLE,
    DURATION,
    LENGTH,
    NUMBER,
    SHARE,
    SPEED,
    TURN_RATE,
    VOLTAGE,
)
from trundle.hardware import sensors, shipped_devices
from trundle.hardware.camera import Camera
from trundle.hardware.devices import Device
from trundle.hardware.limits import Limit, Limits, within
from trundle.hardware.parts import Sensor
from trundle.hardware.power import Power

if TYPE_CHECKING:
    from trundle.hardware.profile import Battery, Profile

_DEGREE = math.radians(1)  # radians

_SPEED = Limit(SPEED, 0.005, 25, usual=0.4, bare=(0, 8))
_LAG = Limit(DURATION, 0, 5, usual=0.1)
_BEARING = Limit(ANGLE, -2 * math.tau, 2 * math.tau, usual=1)
_RANGE_NOISE = Limit(LENGTH, 0, 0.5, usual=0.008)
_NOISE_SHARE = Limit(SHARE, 0, 0.75, usual=0.02, bare=(0, 0.4))
_LOST = Limit(SHARE, 0, 1, usual=0.02, bare=(0, 0.99))  # all is lost by a broken sensor
_GYRO_BIAS = Limit(TURN_RATE, -25 * _DEGREE, 25 * _DEGREE, usual=0.01, bare=(-0.17, 0.17))


def limits_of(profile: "Profile") -> Limits:
    """The limit on each value of a profile, with the path to that value."""
    radius = profile.body.radius
    on_body = f"on a body whose radius is {LENGTH.write(radius)}"
    part = Limit(LENGTH, radius / 5, 3 * radius, usual=1.3 * radius, where=on_body)
    yield ("body", "head_width"), part._replace(low=0, high=4 * radius)
    yield from within(("drive",), _of_drive(radius, part))
    yield from within(("battery",), _of_battery(profile.battery))
    if profile.power:
        yield from within(("power",), _of_power(profile.power))
    for number, sensor in enumerate(profile.sensors):
        yield from within(("sensors", number), _of_mounts(sensor, radius, on_body))
        yield from within(("sensors", number), _of_sensor(sensor, radius))
    for number, device in enumerate(profile.devices):
        yield from within(("devices", number), _of_device(device, profile.drive.max_speed))
    for speed in ("cruise", "cleaning"):
        yield ("settings", "speeds", speed), _SPEED


def _of_drive(radius: float, part: Limit) -> Limits:
    yield ("track",), part
    yield ("wheelbase",), part
    yield ("wheel_diameter",), part._replace(low=radius / 20, usual=radius / 2)
    yield ("turning_radius",), part._replace(high=20 * radius, usual=2 * radius)
    yield ("counts_per_turn",), Limit(NUMBER, 1, 1e9, usual=1000)
    yield ("max_speed",), _SPEED
    yield ("acceleration",), Limit(ACCELERATION, 0.01, 30, usual=0.6)
    yield ("motor_lag",), _LAG
    yield ("steering_lag",), _LAG
    yield ("radius_error",), Limit(SHARE, 0, 0.25, usual=0.01, bare=(0, 0.15))
    yield ("slip",), Limit(SHARE, 0, 0.9, usual=0.02)


def _of_battery(battery: "Battery") -> Limits:
    # A supercapacitor may last a minute, but few would write so short a time without its unit.
    lasting = Limit(DURATION, 5, math.inf, usual=2 * 3600, bare=(300, math.inf))
    for work in ("cleaning", "driving", "charging"):
        yield (work,), lasting
    for rest in ("standing", "sleeping"):
        yield (rest,), lasting._replace(usual=8 * 3600, bare=(600, math.inf))
    # Beyond these ratios the two times cannot be of one battery.
    lasts = f"for a battery that lasts {DURATION.write(battery.driving, 'min')} of driving"
    if battery.driving >= lasting.bare[0]:
        yield ("cleaning",), lasting._replace(high=20 * battery.driving, where=lasts)
        for rest in ("standing", "sleeping"):
            yield (rest,), lasting._replace(low=battery.driving / 200, usual=8 * 3600, where=lasts)


def _of_power(power: Power) -> Limits:
    volts = Limit(VOLTAGE, 0.1, 100, usual=4)  # a whole pack may be given as one cell
    for number in range(len(power.curve)):
        yield ("curve", number, 0), volts._replace(low=0)
    full = power.curve[-1][0]
    of_cell = f"for one cell, which is full at {VOLTAGE.write(full)}"
    yield ("cut_off",), volts._replace(low=0, high=0.99 * full, where=of_cell)
    of_pack = f"for a pack of {VOLTAGE.write(full * power.cells)}"
    yield ("sag",), Limit(VOLTAGE, 0, full * power.cells / 2, usual=0.5, where=of_pack)
    for name in power.rails:
        yield ("rails", name, "volts"), volts


def _of_mounts(sensor: Sensor, radius: float, on_body: str) -> Limits:
    boom = max(2 * radius, 0.5) if isinstance(sensor, sensors.CliffSensors) else max(3 * radius, 1)
    offset = Limit(LENGTH, -radius - boom, radius + boom, usual=radius / 2, where=on_body)
    match sensor:
        case sensors.Lidar() | sensors.DockReceiver() | Camera():
            yield from ((("at", axis), offset) for axis in (0, 1))
            yield ("facing",), _BEARING
        case sensors.CliffSensors() | sensors.Sonars() | sensors.LightSensors():
            for number in range(len(sensor.at)):
                yield from ((("at", number, axis), offset) for axis in (0, 1))
        case sensors.Bumpers():
            for number, (start, _) in enumerate(sensor.arcs):
                yield from ((("arcs", number, end), _BEARING) for end in (0, 1))
                turn, where = 1.01 * math.tau, "as an arc is a whole turn at most"
                yield ("arcs", number, 1), Limit(ANGLE, start - turn, start + turn, 1, where=where)


def _of_sensor(sensor: Sensor, radius: float) -> Limits:
    match sensor:
        case sensors.Lidar():
            where = "as it must see beyond the body"
            yield from _of_ranges(sensor, Limit(LENGTH, radius, math.inf, usual=10, where=where))
            yield ("noise_share",), _NOISE_SHARE
            yield ("lost",), _LOST
        case sensors.Sonars():
            yield from _of_ranges(sensor, Limit(LENGTH, 0.05, 40, usual=4))
        case sensors.Gyro():
            yield ("bias",), _GYRO_BIAS._replace(low=0)
            yield ("drift",), _GYRO_BIAS._replace(low=0, bare=(0, _DEGREE))
            yield ("noise",), _GYRO_BIAS._replace(low=0, bare=(0, 5 * _DEGREE))
        case sensors.DockReceiver():
            yield ("lost",), _LOST
        case sensors.DirtSensor() | sensors.LightSensors():
            yield ("noise",), _NOISE_SHARE
        case Camera():
            yield ("noise",), _NOISE_SHARE
            yield ("height",), Limit(LENGTH, 0.005, 5, usual=0.3, bare=(0, 2))
        case sensors.Gps():
            yield ("noise",), Limit(LENGTH, 0, 100, usual=2)
        case sensors.PoseFeed():
            yield ("noise",), Limit(LENGTH, 0, 10, usual=0.005, bare=(0, 1))
            yield ("heading_noise",), Limit(ANGLE, 0, math.pi / 2, usual=0.01, bare=(0, 0.45))


def _of_ranges(sensor: sensors.Lidar | sensors.Sonars, reach: Limit) -> Limits:
    yield ("max_range",), reach
    yield ("noise",), _RANGE_NOISE
    is_sonar = isinstance(sensor, sensors.Sonars)
    blind = Limit(LENGTH, 0, 1.5, usual=0.03) if is_sonar else Limit(LENGTH, 0, 3, usual=0.1)
    if reach.low <= sensor.max_range <= reach.high:  # or else that is the one to blame
        high = min(0.99 * sensor.max_range, blind.high)
        blind = blind._replace(high=high, where=f"with a max_range of {sensor.max_range:g} m")
    yield ("min_range",), blind


def _of_device(device: Device, max_speed: float) -> Limits:
    match device:
        case shipped_devices.HBridge():
            yield ("free_speed",), _SPEED._replace(high=50, bare=(0, 12))
            if max_speed <= _SPEED.bare[1]:
                where = f"with a max_speed of {SPEED.write(max_speed)}"
                yield ("free_speed",), Limit(SPEED, max_speed / 5, math.inf, max_speed, where=where)
        case shipped_devices.Txt1():
            yield from ((("turn_pids", row, 0), _SPEED) for row in range(len(device.turn_pids)))
        case shipped_devices.Mpu9250() | shipped_devices.Gx2():
            yield ("bias",), _GYRO_BIAS
        case shipped_devices.Mcp3021():
            for name in device.channels:
                yield ("channels", name, "gain"), Limit(NUMBER, 0.001, 1000, usual=5)
                yield ("channels", name, "offset"), Limit(VOLTAGE, -30, 30, usual=0.05)
        case shipped_devices.UdpPose():
            yield ("delay",), _LAG
