"""Which modules a run holds, and in what order, as their declarations settle it."""

import inspect
from collections.abc import Collection, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from trundle.core.blackboard import KEYS
from trundle.core.errors import closest
from trundle.core.modules import MODULES, Ports, unmet_needs
from trundle.core.registry import is_shipped


class WiringError(Exception):
    """A key has no writer or has two, or modules wait for each other in a cycle."""


class ModuleGraph:
    """The modules that some keys call for, on one robot or, with no profile, on any.

    `given` are the keys that something other than a module writes: the run, or the tree.
    """

    def __init__(self, profile: Any, given: Collection[str]) -> None:
        self._profile, self.given = profile, set(given)
        suited = {n: cls for n, cls in MODULES.items() if profile is None or cls.suits(profile)}
        self._available = {name: cls.ports(profile) for name, cls in sorted(suited.items())}
        self.modules: dict[str, Ports] = {}  # in the order in which they run

    @property
    def writable(self) -> set[str]:
        """Every key that some module could write on this robot."""
        return {key for ports in self._available.values() for key in ports.writes}

    def writers_of(self, key: str) -> list[str]:
        """The modules that could write a key on this robot."""
        return [name for name, ports in self._available.items() if key in ports.writes]

    def can_supply(self, key: str) -> bool:
        """Whether reading a key would get a value: from a module, or else its default."""
        return bool(self.writers_of(key)) or (key in KEYS and KEYS[key].has_default)

    def require(self, keys: Iterable[str], reader: str) -> None:
        """Add the modules that lie behind these keys. A WiringError leaves the graph unchanged."""
        chosen = dict(self.modules)
        for key in keys:
            self._add_writer(key, reader, chosen)
        while extra := next(self._idle_updaters(chosen), None):
            self._add(extra, chosen)
        if len(chosen) > len(self.modules):
            self.modules = {name: chosen[name] for name in _in_order(chosen)}

    def _add_writer(self, key: str, reader: str, chosen: dict[str, Ports]) -> None:
        if writers := self.writers_of(key):
            self._add(writers[0], chosen)
        elif key not in self.given and not (key in KEYS and KEYS[key].has_default):
            raise WiringError(f"{reader} reads the key '{key}', which {self._why_unwritten(key)}")

    def _add(self, name: str, chosen: dict[str, Ports]) -> None:
        if name in chosen:
            return
        chosen[name] = ports = self._available[name]
        for key in ports.writes:
            if len(rivals := self.writers_of(key)) > 1:
                first, second = map(described, rivals[:2])
                raise WiringError(f"{first} and {second} both write '{key}'; a key has one writer")
        for key in ports.inputs:
            if key not in ports.optional:
                self._add_writer(key, described(name), chosen)

    def _idle_updaters(self, chosen: dict[str, Ports]) -> Iterator[str]:
        """Nothing can ask for a module that writes no key, so it comes with what it updates."""
        written = {key for ports in chosen.values() for key in ports.writes}
        for name, ports in self._available.items():
            if name not in chosen and not ports.writes and written & set(ports.updates):
                yield name

    def _why_unwritten(self, key: str) -> str:
        for name, cls in MODULES.items():
            if self._profile and key in cls.ports(None).writes:
                robot, lacks = (
                    self._profile.robot,
                    unmet_needs(cls.needs, self._profile.capabilities),
                )
                if lacks:
                    return f"'{name}' writes, but that needs '{lacks[0]}', which '{robot}' lacks"
                return f"nothing writes on '{robot}'; add its sensor to the profile"
        return f"nothing writes; {hint_for(key, self.given | self.writable)}"


def hint_for(key: str, known: Iterable[str]) -> str:
    """What to do about a key that nothing writes."""
    near = closest(key, known)
    return f"did you mean '{near}'?" if near else "add a behaviour or a module that does"


def described(name: str) -> str:
    """A module as a message names it: with its file and line, if it is a plugin's."""
    cls = MODULES[name]
    code = next((f.__code__ for f in vars(cls).values() if inspect.isfunction(f)), None)
    is_placed = code and not is_shipped(cls.__module__)
    where = f" ({code.co_filename}:{code.co_firstlineno})" if code and is_placed else ""
    return f"the module '{name}'{where}"


def _in_order(modules: dict[str, Ports]) -> list[str]:
    """A key's writer, then its updaters, then its readers. Those who read its previous value come
    before all of them. Otherwise the order is by name, so that it is the same in every run."""
    sorter = TopologicalSorter[str]()
    for name, own in modules.items():
        sorter.add(name)
        for other, theirs in modules.items():
            follows = {*own.reads, *own.updates} & {*theirs.writes}
            follows |= {*own.reads} & {*theirs.updates}
            follows |= {*own.writes, *own.updates} & {*theirs.reads_previous}
            if follows and other != name:
                sorter.add(name, other)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = " -> ".join(map(described, error.args[1]))
        remedy = "let one of them list the key under `reads_previous`"
        raise WiringError(f"modules wait for each other in a cycle: {cycle}; {remedy}") from None
    order: list[str] = []
    while ready := sorted(sorter.get_ready()):
        order += ready
        sorter.done(*ready)
    return order
