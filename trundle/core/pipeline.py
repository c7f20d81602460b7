"""Running a graph of modules: each when a key that it reads has changed, or at its own rate."""

import math
from collections.abc import Collection, Iterable
from typing import Any

from trundle.core.blackboard import KEYS, Blackboard, Namespace
from trundle.core.errors import PLUGIN_ERRORS, blame
from trundle.core.jobs import Jobs
from trundle.core.module_graph import ModuleGraph, WiringError, described
from trundle.core.modules import MODULES, Module, Ports
from trundle.core.parameters import settings_of

_ROUNDING = 1e-6  # seconds


class _Stage:
    """A module, and what decides whether it runs in a tick."""

    def __init__(self, module: Module, ports: Ports) -> None:
        self.module, self.triggers = module, frozenset(ports.reads + ports.updates)
        live = [key for key in ports.writes if key in KEYS and KEYS[key].is_live]
        self.touches = frozenset([*live, *ports.updates])
        self.period = 1 / module.rate if module.rate else 0.0
        self.due_at = -math.inf
        self.awaited: set[str] = set()  # keys that have yet to get their first value


class Pipeline:
    """The modules of one run, on the blackboard that they share.

    `given` are the keys that something other than a module writes. Modules are only ever added,
    so the robot keeps what it knows from one mission to the next.
    """

    def __init__(
        self, profile: Any, jobs: Jobs | None, namespace: Namespace, given: Collection[str]
    ) -> None:
        self.profile, self._jobs, self.namespace = profile, jobs, namespace
        self.graph = ModuleGraph(profile, given)
        self._stages: dict[str, _Stage] = {}
        self._active: list[_Stage] = []
        self._watched: dict[str, object] = {}  # the last values of given keys that modules read

    def require(self, keys: Iterable[str], reader: str) -> None:
        """Between ticks: start the modules behind these keys. Raises WiringError."""
        self.graph.require(keys := tuple(keys), reader)
        modules = self.graph.modules
        try:
            for name in [name for name in modules if name not in self._stages]:
                self._stages[name] = self._start(name, modules[name])
        finally:  # one that cannot be set up is no part of the run
            modules = self.graph.modules = {n: p for n, p in modules.items() if n in self._stages}
            stages = (self._stages[name] for name in modules)
            self._active = [one for one in stages if type(one.module).update is not Module.update]
        for key in keys:
            self.namespace.declare(key)
            self.namespace.storage.setdefault(self.namespace.prefix + key, None)  # until written

    def step(self, time: float) -> None:
        """Run the modules that are due at this time, in seconds."""
        namespace = self.namespace
        changed, storage, prefix = namespace.changed, namespace.storage, namespace.prefix
        for key, last in self._watched.items():  # py_trees' clients do not tell of their writes
            if (value := storage.get(prefix + key)) is not last:
                self._watched[key] = value
                changed.add(key)
        for stage in self._active:
            if stage.awaited:
                stage.awaited -= changed
                if stage.awaited:
                    continue
            if stage.period:
                if time < stage.due_at - _ROUNDING:
                    continue
                is_on_time = time - stage.due_at < stage.period  # else it need not catch up
                stage.due_at = (stage.due_at if is_on_time else time) + stage.period
            elif stage.triggers and stage.triggers.isdisjoint(changed):
                continue
            stage.module.update()
            if stage.touches:
                changed |= stage.touches
        changed.clear()

    def reset(self) -> None:
        """Tell every module that the mission has gone."""
        for stage in self._stages.values():
            stage.module.reset()

    def _start(self, name: str, ports: Ports) -> _Stage:
        cls, reads = MODULES[name], ("profile", *ports.inputs)
        try:
            module = cls()
            vars(module).update(settings_of(cls, Module, self.profile.settings.of_parts))
            module.profile, module.jobs = self.profile, self._jobs
            module.blackboard = Blackboard(self.namespace, cls.__name__, reads, ports.writes)
            module.setup()
        except PLUGIN_ERRORS as error:  # a plugin's can raise anything
            raise WiringError(f"{described(name)} cannot be set up: {blame(error)}") from None
        stage = _Stage(module, ports)
        for key in sorted(set(ports.reads) - set(ports.optional)):
            self.namespace.declare(key)
            if key in self.graph.given and key not in KEYS:
                self._watched.setdefault(key, None)
            if self._is_yet_to_come(key):
                stage.awaited.add(key)
        return stage

    def _is_yet_to_come(self, key: str) -> bool:
        value = self.namespace.storage.get(self.namespace.prefix + key)
        if key in KEYS and KEYS[key].has_default:
            return value is KEYS[key].default and bool(self.graph.writers_of(key))
        return value is None
