"""The base classes of drivers, the orders that they take, and how one is registered.

A driver has no clock and no thread of its own, so it runs in real and simulated time alike.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from trundle.core.formats.extensible import tag_of
from trundle.core.geometry import Twist
from trundle.core.registry import Registry, expect_subclass
from trundle.hardware.backend import RobotStatus, Switches
from trundle.hardware.devices import Device, I2cDevice, device
from trundle.hardware.parts import specs_of
from trundle.hardware.profile import Profile
from trundle.hardware.real.inbox import Inbox
from trundle.hardware.real.trouble import DeviceError

if TYPE_CHECKING:  # it needs the robot extra, which a plugin must load without
    from trundle.hardware.real.wiring import Wiring

DRIVERS = Registry[type["Driver[Any]"]]("driver", "trundle.hardware.drivers.*")

Spec = TypeVar("Spec")
I2cSpec = TypeVar("I2cSpec", bound=I2cDevice)

Steps = Iterator[None]  # work that yields wherever it would wait


class Orders(NamedTuple):
    """What the drivers are to do now. `actuators` has a setpoint for each that is listed."""

    velocity: Twist = Twist()
    brush: bool = False
    tone: float = 0.0
    switches: Switches = Switches()
    status: RobotStatus | None = None
    actuators: Mapping[str, Any] = MappingProxyType({})

    def halted(self, profile: Profile) -> "Orders":
        """The same orders with everything stopped, except switches and actuators that hold."""
        actuators = profile.setpoints(self.actuators, {})
        return Orders(switches=self.switches, status=self.status, actuators=actuators)


class Driver(ABC, Generic[Spec]):
    """One connection to a device.

    After any exception, `opened` is closed and a new driver is made.
    """

    period: ClassVar[float] = 0.01  # seconds between steps, in real time
    patience: ClassVar[float] = 0.5  # seconds without a reading, before it is connected again
    wants_status: ClassVar[bool] = False

    def __init__(self, spec: Spec, profile: Profile, wiring: "Wiring", inbox: Inbox) -> None:
        self.spec, self.profile, self.wiring, self.inbox = spec, profile, wiring, inbox
        self.opened, self.orders = ExitStack(), Orders()
        self.now = self.heard_at = 0.0
        self.has_answered = False
        self.remark = ""  # what it has found out about the device

    @abstractmethod
    def connect(self) -> Steps:
        """Open the device and set it up, leaving in `opened` what stops and closes it."""

    def listen(self) -> None:
        """Post what the device has sent. By default, just note that the device is there."""
        self.post()

    def obey(self) -> None:
        """Carry out `orders`."""

    def post(self, *, at: float | None = None, **fields: Any) -> None:
        """Hand readings to the next tick, by their names, and note that the device is alive.

        `at` is when they were measured, in seconds by the run's clock; by default, now.
        """
        self.heard_at, self.has_answered = self.now, True
        self.inbox.post(self.now if at is None else at, **fields)

    def pause(self, seconds: float) -> Steps:
        """Wait that long without blocking. Use it as `yield from self.pause(0.1)`."""
        end = self.now + seconds
        while self.now < end:
            yield

    def gpio(self, kind: Callable[..., Any], *pins: int, **options: Any) -> Any:
        """Open one of gpiozero's devices."""
        return self.opened.enter_context(kind(*pins, pin_factory=self.wiring.pins(), **options))

    def silence(self) -> DeviceError:
        """The error to report when the device has sent no reading for too long."""
        return DeviceError("it says nothing", "check its power and its wiring")

    def explain(self, error: BaseException) -> DeviceError:
        """An exception from this driver, put as a problem and a remedy for the user."""
        return DeviceError(f"{type(error).__name__}: {error}", "check its wiring and its settings")


Kind = TypeVar("Kind", bound=type[Driver[Any]])


def driver(cls: Kind) -> Kind:
    """Register a `Driver`, and let profiles list the device that it names in brackets."""
    expect_subclass(cls, Driver)
    for spec in specs_of(cls, Device):
        DRIVERS.add(tag_of(device(spec), "driver"), cls, cls.__module__)
    return cls


class I2cDriver(Driver[I2cSpec]):
    """The base of drivers for devices on an I2C bus."""

    def open_bus(self) -> None:
        """Open the device's bus as `bus`, to be closed with the connection."""
        self.bus = self.opened.enter_context(closing(self.wiring.i2c(self.spec.bus)))

    def explain(self, error: BaseException) -> DeviceError:
        if not isinstance(error, OSError) and not isinstance(error.__context__, OSError):
            return super().explain(error)
        remedy = f"check SDA, SCL and its power; `i2cdetect -y {self.spec.bus}` lists who answers"
        return DeviceError(f"nothing answers at {self.spec.address:#04x}", remedy)


class Every:
    """A rate limiter, which is due at most once in each period of that many seconds."""

    def __init__(self, period: float) -> None:
        self._period, self._last = period, -math.inf

    def is_due(self, now: float) -> bool:
        """Whether a period has passed by `now`. If so, the next period starts."""
        if now - self._last < self._period - 1e-6:
            return False
        self._last = now
        return True
