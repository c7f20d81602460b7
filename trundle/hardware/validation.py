"""Whether a profile's devices fit each other, and the robot that the rest of it describes."""

from collections.abc import Iterator, Sequence

from trundle.core.errors import unknown
from trundle.hardware import shipped_devices as kinds
from trundle.hardware.devices import I2C_PINS, Device, I2cDevice, SerialDevice
from trundle.hardware.parts import Actuator, Sensor
from trundle.hardware.power import BACKUP, MAIN, Power
from trundle.hardware.sensors import Bumpers

Problem = tuple[tuple[str | int, ...], str]  # the path to a key, and what is wrong there


def validate_devices(
    devices: Sequence[Device],
    sensors: Sequence[Sensor],
    actuators: Sequence[Actuator],
    power: Power | None,
) -> Iterator[Problem]:
    """Yield each conflict among the devices, or between them and the rest of the profile.

    A profile with no devices is for the simulator alone, and has none.
    """
    if not devices:
        return
    yield from _shared(devices)
    roles = {role for device in devices for role in device.roles}
    for role in ("drive", "wheels", "battery"):
        if role not in roles:
            yield ("devices",), f"no device stands for the {role}"
    for number, sensor in enumerate(sensors):
        if sensor.kind not in roles:
            yield ("sensors", number), f"no device stands for the '{sensor.kind}' sensor"
    for number, actuator in enumerate(actuators):
        if not any(actuator.kind in (*device.roles, *device.extras) for device in devices):
            yield ("actuators", number), f"no device stands for the '{actuator.kind}' actuator"
    for number, device in enumerate(devices):
        for cause in (*_miscounted(device, sensors), *_misnamed(device, power)):
            yield ("devices", number), f"{device.label}: {cause}"
    switched = {rail for device in devices for rail in device.switched_rails}
    for rail in sorted((power.rails if power else {}).keys() - switched):
        yield ("power", "rails", rail), f"no device switches the rail '{rail}'"
    if power:
        yield from _unmeasured(devices, power)


def _unmeasured(devices: Sequence[Device], power: Power) -> Iterator[Problem]:
    measured = {name for device in devices for name in device.voltages}
    for pack in (MAIN, BACKUP)[: 1 + power.backup]:
        if pack not in measured:
            yield ("power",), f"no device measures the voltage '{pack}'"
    pins = [device.backup for device in devices if isinstance(device, kinds.OutputPins)]
    if power.backup != any(pin is not None for pin in pins):
        yield ("power",), "`backup: true` and a `backup` pin in `output_pins` go together"


def _shared(devices: Sequence[Device]) -> Iterator[Problem]:
    has_i2c = any(isinstance(device, I2cDevice) and device.bus == 1 for device in devices)
    owners = {f"pin {pin}": "the I2C bus" for pin in I2C_PINS if has_i2c}
    for number, device in enumerate(devices):
        claims = [f"the name '{device.label}'", *(f"pin {pin}" for pin in device.used_pins)]
        claims += [f"the role '{role}'" for role in device.roles]
        if isinstance(device, SerialDevice):
            claims.append(f"the port {device.port}")
        if isinstance(device, I2cDevice):
            claims.append(f"the address {device.address:#x} on bus {device.bus}")
        for claim in claims:
            if claim in owners:
                yield ("devices", number), f"{device.label}: {claim} is taken by {owners[claim]}"
            owners.setdefault(claim, device.label)


def _miscounted(device: Device, sensors: Sequence[Sensor]) -> Iterator[str]:
    wired: dict[str, int] = {}
    match device:
        case kinds.Roomba():
            wired = {"cliff": 4, "bumper": 2}
        case kinds.HcSr04() | kinds.CliffPins() | kinds.BumperPins():
            wired = {device.roles[0]: len(device.pins)}
        case kinds.Mcp3021() if device.light:
            wired = {"light": len(device.light)}
    for kind, count in wired.items():
        sensor = next((sensor for sensor in sensors if sensor.kind == kind), None)
        mounts = len(sensor.arcs if isinstance(sensor, Bumpers) else getattr(sensor, "at", ()))
        if mounts != count:
            yield f"it reads {count} '{kind}' sensors, but `sensors` places {mounts}"


def _misnamed(device: Device, power: Power | None) -> Iterator[str]:
    voltages, rails = device.voltages, device.switched_rails
    if power is None:
        if voltages or rails:
            yield "voltages and rails need a `power` section in the profile"
        return
    yield from (unknown("voltage", v, power.voltages) for v in voltages if v not in power.voltages)
    yield from (unknown("rail", rail, power.rails) for rail in rails if rail not in power.rails)
