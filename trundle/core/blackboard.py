"""The blackboard: typed keys in py_trees' own storage, under a namespace for each run."""

import itertools
from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from py_trees import blackboard as py_trees
from py_trees.common import Access

Value = TypeVar("Value")

KEYS: dict[str, "Key[Any]"] = {}  # those that Trundle declares; a plugin's need only a name

_NO_DEFAULT: Any = object()
_run_numbers = itertools.count(1)


class Key(Generic[Value]):
    """Declares a key and its type, as an attribute of a subclass of `Blackboard`.

    A key with a `default` can be read in a run in which nothing writes it. One that is `live`
    holds an object which is changed in place, so it counts as changed whenever its writer runs.
    One that is `hidden` is left out of recordings and of the page.
    """

    def __init__(
        self, default: Value = _NO_DEFAULT, *, live: bool = False, hidden: bool = False
    ) -> None:
        self.default, self.is_live, self.is_hidden = default, live, hidden

    @property
    def has_default(self) -> bool:
        """Whether the key can be read though nothing writes it."""
        return self.default is not _NO_DEFAULT

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, KEYS[name] = name, self
        setattr(Blackboard, name, self)  # subclasses only tell the type checker which keys exist

    def __get__(self, board: "Blackboard", owner: type) -> Value:
        return cast(Value, board._read(self.name))

    if TYPE_CHECKING:

        def __set__(self, board: "Blackboard", value: Value) -> None: ...


class Namespace:
    """The keys of one run. `changed` holds those that have been written in this tick.

    If it `is_shared` they lie in py_trees' blackboard, which is one for the whole process, until
    `release` is called.
    """

    def __init__(self, is_shared: bool = False) -> None:
        self.prefix = f"/run{next(_run_numbers)}/"
        self.storage: dict[str, Any] = py_trees.Blackboard.storage if is_shared else {}
        self.paths: dict[str, str] = {}
        self.changed: set[str] = set()
        self._client = py_trees.Client(namespace=self.prefix.rstrip("/")) if is_shared else None
        self._views: list[Blackboard] = []
        self._listed: tuple[list[str], dict[str, str]] = [], {}

    def declare(self, name: str) -> None:
        """Make a key part of the run, holding its default if it has one."""
        if name in self.paths:
            return
        self.paths[name] = path = self.prefix + name
        if self._client:
            self._client.register_key(name, Access.WRITE)
        if name in KEYS and KEYS[name].has_default:
            self.storage.setdefault(path, KEYS[name].default)

    def shown(self) -> dict[str, object]:
        """Every key that has a value and is not hidden, with those that only behaviours use."""
        storage, start = self.storage, len(self.prefix)
        if (paths := list(storage)) != self._listed[0]:
            own = {path[start:]: path for path in paths if path.startswith(self.prefix)}
            self._listed = paths, {n: p for n, p in own.items() if not _is_hidden(n)}
        return {name: storage[path] for name, path in self._listed[1].items()}

    def release(self) -> None:
        """Leave py_trees' blackboard. The values stay readable here, for the run's report."""
        self.storage = {p: v for p, v in list(self.storage.items()) if p.startswith(self.prefix)}
        for view in self._views:
            view._bind()
        if self._client:
            self._client.unregister(clear=True)
            self._client = None


def _is_hidden(name: str) -> bool:
    return name in KEYS and KEYS[name].is_hidden


class Blackboard:
    """One part's view of a run's keys, as attributes: `blackboard.pose`.

    It can read only `reads` and `writes`, or every key if `reads` is None, and can assign only
    `writes`. `"dock" in blackboard` tells whether a key has a value in this run.
    """

    _namespace: Namespace
    _owner: str
    _reads: frozenset[str] | None
    _writes: frozenset[str]

    def __init__(
        self,
        namespace: Namespace,
        owner: str,
        reads: Collection[str] | None = None,
        writes: Collection[str] = (),
    ) -> None:
        for name in writes:
            namespace.declare(name)
        readable = None if reads is None else frozenset([*reads, *writes])
        vars(self).update(_namespace=namespace, _owner=owner)
        vars(self).update(_reads=readable, _writes=frozenset(writes))
        namespace._views.append(self)
        self._bind()

    def _bind(self) -> None:
        """Give this view a class of its own, whose attributes go straight to the storage.

        A tick makes over a hundred reads. Through py_trees' clients they would cost more than all
        the modules' own work.
        """
        namespace, owner = self._namespace, self._owner
        storage, changed = namespace.storage, namespace.changed
        paths = {name: namespace.prefix + name for name in self._writes}

        def write(_: Blackboard, name: str, value: object) -> None:
            try:
                storage[paths[name]] = value
            except KeyError:
                raise AttributeError(f"{owner} does not list '{name}' in its `writes`") from None
            changed.add(name)

        base = vars(self).setdefault("_base", type(self))
        methods = {"__setattr__": write, "__contains__": _holds(storage, namespace.prefix)}
        object.__setattr__(self, "__class__", type(base.__name__, (base,), methods))

    def _read(self, name: str) -> Any:
        """A read that has no quick way yet."""
        if self._reads is not None and name not in self._reads:
            raise AttributeError(f"{self._owner} does not list '{name}' in its `reads`")
        namespace = self._namespace
        if (path := namespace.prefix + name) in namespace.storage:
            if name in namespace.paths:  # so it stays there for as long as the run lasts
                setattr(type(self), name, property(partial(namespace.storage.get, path)))
            return namespace.storage[path]
        if name in KEYS and KEYS[name].has_default:
            return KEYS[name].default
        raise AttributeError(
            f"the key '{name}' has no value; does {self._owner} list it in `reads`?"
        )

    if TYPE_CHECKING:

        def __contains__(self, name: str) -> bool: ...

    else:  # to a type checker, only declared keys exist

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            return self._read(name)


def _holds(storage: dict[str, Any], prefix: str) -> Callable[[Blackboard, str], bool]:
    return lambda _, name: prefix + name in storage
