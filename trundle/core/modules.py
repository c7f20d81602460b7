"""Modules: the parts that turn blackboard keys into other keys, ahead of the tree in each tick."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, ClassVar, NamedTuple, TypeVar

from trundle.core.blackboard import KEYS
from trundle.core.jobs import Job, Jobs
from trundle.core.parameters import register_tunable
from trundle.core.registry import Registry, expect_method, expect_subclass, is_shipped, snake_case

Value = TypeVar("Value")
Kind = TypeVar("Kind", bound=type["Module"])
Keys = tuple[str, ...]

MODULES = Registry[type["Module"]](
    "module", "trundle.perception.modules.*", "trundle.control.modules", "trundle.apps.*.modules"
)


class Ports(NamedTuple):
    """The keys that a module uses on one robot. `Module` explains each field."""

    reads: Keys = ()
    writes: Keys = ()
    updates: Keys = ()
    reads_previous: Keys = ()
    optional: Keys = ()

    @property
    def inputs(self) -> Keys:
        """Every key that it uses and does not write."""
        return *self.reads, *self.updates, *self.reads_previous


class Module:
    """Computes some keys of the blackboard from others.

    A run holds a module only if something in the run reads a key that it `writes`. `update` is
    called in each tick in which a key that it `reads` has been written; or if it has a `rate`,
    that many times a second. It is not called before all those keys have values.

    Annotated class attributes are its settings, which a profile can set.
    """

    reads: ClassVar[Keys] = ()
    writes: ClassVar[Keys] = ()
    # Another module's objects that it changes in place: after their writer, before their readers.
    updates: ClassVar[Keys] = ()
    # Keys that it sees as the last tick left them, which is how a feedback loop is closed.
    reads_previous: ClassVar[Keys] = ()
    # Of all those, the keys that it uses only if the run holds them for another reason.
    optional: ClassVar[Keys] = ()
    # The sensors or actuators that it cannot do without; "lidar or sonar" takes either.
    needs: ClassVar[Keys] = ()
    rate: ClassVar[float | None] = None  # Hz, by the run's clock

    blackboard: Any
    profile: Any
    jobs: Jobs | None  # None outside a mission, where slow work is left out

    @classmethod
    def ports(cls, profile: Any) -> Ports:
        """Its keys on the robot of that profile, or on any robot if that is None."""
        return Ports(cls.reads, cls.writes, cls.updates, cls.reads_previous, cls.optional)

    @classmethod
    def suits(cls, profile: Any) -> bool:
        """Whether the robot of that profile can run it."""
        return not unmet_needs(cls.needs, profile.capabilities)

    def setup(self) -> None:
        """Called once, before the first update. It may give its keys their first values."""

    def update(self) -> None:
        """Read `self.blackboard`, and write to it."""

    def reset(self) -> None:
        """Called when one mission gives way to another in the same run."""

    def start_job(self, work: Callable[[], Value]) -> Job[Value]:
        """Have slow work done outside the tick. It must use only what it was handed."""
        assert self.jobs
        return self.jobs.submit(work)


def module(cls: Kind) -> Kind:
    """Register a `Module`, by its name in snake case."""
    expect_subclass(cls, Module)
    expect_method(cls, Module, "update", "setup")
    if wrong := [name for name in Ports._fields if isinstance(getattr(cls, name), str)]:
        raise TypeError(f"{wrong[0]} is a tuple, so put a comma after its only key")
    if not (cls.writes or cls.updates):
        raise TypeError(f"{cls.__name__} would never run; list a key in its `writes`")
    if both := sorted(set(cls.reads) & set(cls.writes)):
        raise TypeError(f"{cls.__name__} writes '{both[0]}', so take that out of its `reads`")
    if cls.rate is not None and not (isinstance(cls.rate, int | float) and cls.rate > 0):
        raise TypeError(f"the rate of {cls.__name__} must be a number of Hz above 0")
    if not is_shipped(cls.__module__):
        _expect_whole_replacement(cls)
    return register_tunable(MODULES, cls, Module)


def _expect_whole_replacement(cls: type[Module]) -> None:
    """Refuse a module that takes the name of one of Trundle's and not all of its job."""
    replaced = MODULES.get(name := snake_case(cls.__name__))
    if replaced and is_shipped(replaced.__module__):
        lost = sorted(set(replaced.ports(None).writes) - set(cls.ports(None).writes))
        if lost:
            cause = f"{cls.__name__} would replace Trundle's module '{name}'"
            raise TypeError(f"{cause}; rename it, or have it write '{lost[0]}' as that does")


def shipped_keys() -> set[str]:
    """The name of every key that Trundle itself declares, its apps' included."""
    len(MODULES)  # which imports the declarations
    return set(KEYS)


def unmet_needs(needs: Iterable[str], capabilities: Collection[str]) -> list[str]:
    """Those of a module's or a behaviour's `needs` that a robot lacks."""
    return [need for need in needs if not any(one in capabilities for one in need.split(" or "))]
