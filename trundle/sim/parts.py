"""How a kind of sensor or actuator is simulated."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from trundle.core.formats.extensible import tag_of
from trundle.core.registry import Registry, expect_method, expect_subclass
from trundle.hardware.backend import Readings
from trundle.hardware.parts import Actuator, Part, specs_of

if TYPE_CHECKING:
    from trundle.sim.body import Body

SIMULATED = Registry[type["SimulatedPart[Any]"]](
    "simulated part",
    *(f"trundle.sim.{name}" for name in ("sensors", "lidar", "inertial", "sonar", "positioning")),
    "trundle.sim.camera",
)

Spec = TypeVar("Spec", bound=Part)
Kind = TypeVar("Kind", bound=type["SimulatedPart[Any]"])


class SimulatedPart(Generic[Spec]):
    """One simulated sensor or actuator. `spec` is its entry in the profile.

    Take all noise from `rng`, which the run's seed fixes.
    """

    def __init__(self, spec: Spec, rng: np.random.Generator) -> None:
        self.spec, self.rng = spec, rng
        self.setup()

    def setup(self) -> None:
        """Set up the part's own state. It is called once, before the first tick."""

    def actuate(self, setpoint: Any, robot: "Body") -> None:
        """Follow that setpoint for one tick. Only an actuator needs this."""

    def measure(self, robot: "Body") -> Any:
        """This tick's reading, from the true robot; or None if there is nothing new."""

    def sense(self, body: "Body", readings: Readings) -> None:
        """Fill in this part's share of the tick's readings."""
        readings.set(self.spec.key, self.measure(body))


def simulated(cls: Kind) -> Kind:
    """Register a `SimulatedPart[Spec]` as the simulation of the sensor or actuator `Spec`."""
    expect_subclass(cls, SimulatedPart)
    for spec in specs_of(cls, Part):
        if issubclass(spec, Actuator):
            expect_method(cls, SimulatedPart, "actuate")
        if not issubclass(spec, Actuator) or cls.measure is not SimulatedPart.measure:
            expect_method(cls, SimulatedPart, "measure", "sense")
        SIMULATED.add(tag_of(spec, "kind"), cls, cls.__module__)
    return cls
