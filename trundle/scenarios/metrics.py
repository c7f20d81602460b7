"""Metrics: figures that only the simulator can tell, for reports and for `expect`."""

import logging
from typing import Any, ClassVar, TypeVar

import numpy as np

from trundle.behaviours.robot import Robot
from trundle.core.errors import PLUGIN_ERRORS, blame
from trundle.core.formats.extensible import with_keys
from trundle.core.modules import unmet_needs
from trundle.core.parameters import annotated_attributes, by_class
from trundle.core.registry import Registry, expect_method, expect_subclass, is_shipped, snake_case
from trundle.core.units import Length
from trundle.hardware.backend import as_plain
from trundle.scenarios.expectations import Expectations, bound_on
from trundle.sim.margins import least_distance, links
from trundle.sim.referee import Referee

METRICS = Registry[type["Metric"]]("measure", __name__, "trundle.apps.*.metrics")

_REFEREES_LISTS = "rooms_visited", "heaps"  # in a report's `truth`, and not keys of `expect`

_log = logging.getLogger(__name__)

Kind = TypeVar("Kind", bound=type["Metric"])


class Metric:
    """Takes some measures of a simulated run. Each annotated class attribute is one, and its type
    gives the unit: `int`, `float`, or a quantity such as `Length`. One that is not set is None.

    `robot` is the true robot, and `blackboard` is what the robot's software has made of it.
    """

    needs: ClassVar[tuple[str, ...]] = ()  # it is used only on robots with these parts
    reads: ClassVar[tuple[str, ...]] = ()  # and only in runs that hold these keys

    def __init__(self, referee: Referee, blackboard: Any) -> None:
        self.referee, self.robot, self.blackboard = referee, referee.body, blackboard

    def applies(self) -> bool:
        """Whether this run has anything for it to measure."""
        is_fitted = not unmet_needs(self.needs, self.robot.profile.capabilities)
        return is_fitted and all(key in self.blackboard for key in self.reads)

    def watch(self) -> None:
        """Observe the run. Called after every tick."""

    def finish(self) -> None:
        """Set the measures. Called when the run has ended."""


def measure(cls: Kind) -> Kind:
    """Register a `Metric`, so that reports give its measures and scenarios can expect them."""
    expect_subclass(cls, Metric)
    if not measures_of(cls):
        raise TypeError(f"{cls.__name__} measures nothing; annotate one, as in `worst: float = 0`")
    expect_method(cls, Metric, "watch", "finish")
    name, taken = snake_case(cls.__name__), {*Expectations.model_fields, *_REFEREES_LISTS}
    if not is_shipped(cls.__module__):
        taken.update(*(measures_of(other) for key, other in METRICS.items() if key != name))
    if clashes := sorted(measures_of(cls).keys() & taken):
        raise TypeError(f"there is a measure called '{clashes[0]}' already; rename it")
    METRICS.add(name, cls, cls.__module__)
    return cls


def measures_of(cls: type[Metric]) -> dict[str, Any]:
    """The type of each of a metric's measures, by name."""
    return {name: kind for name, (kind, _) in annotated_attributes(cls, Metric).items()}


def expectations_model() -> type[Expectations]:
    """`Expectations`, with a key for each measure that is registered."""
    return _with_measures(*METRICS.values())


@by_class
def _with_measures(*metrics: type[Metric]) -> type[Expectations]:
    kinds = {name: kind for metric in metrics for name, kind in measures_of(metric).items()}
    return with_keys(Expectations, {name: bound_on(kind) for name, kind in kinds.items()})


class Scoreboard:
    """The metrics of one run. Without `sees_ticks`, it leaves out those that watch each tick."""

    def __init__(self, referee: Referee, blackboard: Robot, sees_ticks: bool = True) -> None:
        kinds = [cls for cls in METRICS.values() if sees_ticks or cls.watch is Metric.watch]
        self._metrics = [cls(referee, blackboard) for cls in kinds]
        self._watching = [one for one in self._metrics if type(one).watch is not Metric.watch]

    def watch(self) -> None:
        """Show a tick to the metrics."""
        for metric in self._watching:
            if metric.applies():
                metric.watch()

    def measures(self) -> dict[str, Any]:
        """Finish the metrics, and return their measures by name for the report's `truth`."""
        taken: dict[str, Any] = {}
        for metric in filter(lambda one: one.applies(), self._metrics):
            try:
                metric.finish()
                names = measures_of(type(metric))
                taken |= {name: as_plain(getattr(metric, name, None), name) for name in names}
            except PLUGIN_ERRORS as error:  # a plugin's, which must not cost the run its files
                _log.warning(f"{type(metric).__name__} has measured nothing: {blame(error)}")
        return taken


@measure
class FenceGap(Metric):
    """The least gap in metres between the body and a keep-out zone or a virtual wall."""

    fence_gap_m: Length | None

    def finish(self) -> None:
        frame = self.referee.alignment(on_map=True)[0]
        lines = [frame.transform(line) for line in self.blackboard.fences.markings.fences]
        segments = np.vstack([np.empty((0, 4)), *map(links, lines)])
        gap = least_distance(self.referee.track[:, 1:3], segments)
        self.fence_gap_m = None if gap is None else gap - self.robot.profile.body.radius
