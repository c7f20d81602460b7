"""The blackboard: typed keys in py_trees' own storage, under a namespace for each run."""

import itertools
from collections.abc import Collection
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
        # Straight to the storage: a py_trees client's checks would cost more than the modules.
        try:
            value: Value = board._storage[board._paths[self.name]]
        except KeyError:
            return cast(Value, board._read(self.name))
        return value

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
            vars(view)["_storage"] = self.storage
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
    _storage: dict[str, Any]
    _paths: dict[str, str]
    _writes: frozenset[str]
    _owner: str

    def __init__(
        self,
        namespace: Namespace,
        owner: str,
        reads: Collection[str] | None = None,
        writes: Collection[str] = (),
    ) -> None:
        for name in writes:
            namespace.declare(name)
        own = {name: namespace.prefix + name for name in (*(reads or ()), *writes)}
        paths = namespace.paths if reads is None else own
        vars(self).update(_namespace=namespace, _storage=namespace.storage, _paths=paths)
        vars(self).update(_writes=frozenset(writes), _owner=owner)
        namespace._views.append(self)

    def __contains__(self, name: str) -> bool:
        return self._namespace.prefix + name in self._storage

    def write(self, name: str, value: object) -> None:
        """Assign a key whose name is not known until the run begins."""
        if name not in self._writes:
            raise AttributeError(f"{self._owner} does not list '{name}' in its `writes`")
        self._storage[self._paths[name]] = value
        self._namespace.changed.add(name)

    def _read(self, name: str) -> Any:
        if name not in self._paths and self._paths is not self._namespace.paths:
            raise AttributeError(f"{self._owner} does not list '{name}' in its `reads`")
        if (path := self._namespace.prefix + name) in self._storage:
            return self._storage[path]
        if name in KEYS and KEYS[name].has_default:
            return KEYS[name].default
        raise AttributeError(
            f"the key '{name}' has no value; does {self._owner} list it in `reads`?"
        )

    if not TYPE_CHECKING:  # to a type checker, only declared keys exist
        __setattr__ = write

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            return self._read(name)
