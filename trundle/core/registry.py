"""The registry: where every replaceable part is found by its name, ours and a plugin's alike."""

import importlib
import importlib.util
import inspect
import pkgutil
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.metadata import entry_points
from typing import Any, TypeVar

from trundle.core.errors import PLUGIN_ERRORS, InputError, Place, blame

ENTRY_POINT_GROUP = "trundle.plugins"

Part = TypeVar("Part")

_REGISTRIES: list["Registry[Any]"] = []
_entry_points_begun = False


class Registry(Mapping[str, Part]):
    """The parts of one kind, by name. A plugin's part hides a shipped one of the same name.

    `homes` name the Python modules that register the shipped parts, where `*` stands for every
    module of a package. They are imported at the first look-up, so that a command loads only the
    kinds of part that it uses.
    """

    def __init__(self, noun: str, *homes: str) -> None:
        self.noun, self._homes = noun, homes
        self._shipped: dict[str, Part] = {}
        self._added: dict[str, Part] = {}
        _REGISTRIES.append(self)

    def add(self, name: str, part: Part, module: str) -> None:
        """Register a part that is defined in the Python module of that name."""
        if not is_shipped(module):
            self._added[name] = part
        elif self._shipped.setdefault(name, part) != part:
            raise TypeError(f"Trundle has two of the {self.noun} '{name}'")

    def __getitem__(self, name: str) -> Part:
        self._load()
        return self._added[name] if name in self._added else self._shipped[name]

    def __iter__(self) -> Iterator[str]:
        self._load()
        return iter(self._shipped | self._added)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _load(self) -> None:
        for home in self._homes:
            _import_matching(home)
        self._homes = ()
        load_installed_plugins()


def is_shipped(module: str) -> bool:
    """Whether the Python module of that name is part of Trundle."""
    return module.startswith("trundle.")


def snake_case(name: str) -> str:
    """The name that a class goes by in YAML: `GoToRoom` is `go_to_room`."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def expect_subclass(cls: Any, base: type) -> None:
    """Refuse a class that a decorator cannot register, while the error can point at its line."""
    if not (isinstance(cls, type) and issubclass(cls, base)):
        raise TypeError(f"this needs a subclass of trundle.{base.__name__}")
    if missing := getattr(cls, "__abstractmethods__", None):
        raise TypeError(f"{cls.__name__} needs a method {min(missing)}()")
    for declaration in ("needs", "reads", "writes", "roles"):
        if isinstance(name := getattr(cls, declaration, ()), str):
            raise TypeError(f'{declaration} is a tuple, so write {declaration} = ("{name}",)')


def expect_method(cls: type, base: type, *names: str) -> None:
    """Refuse a class that writes none of these methods of `base`, or gives one other arguments."""
    written = [name for name in names if getattr(cls, name) is not getattr(base, name)]
    if not written:
        raise TypeError(f"{cls.__name__} needs a method {names[0]}()")
    for name in written:
        arguments = list(inspect.signature(getattr(base, name)).parameters)
        try:
            inspect.signature(getattr(cls, name)).bind(*arguments)
        except TypeError:
            raise TypeError(f"write {cls.__name__}.{name}({', '.join(arguments)})") from None


def load_installed_plugins() -> None:
    """Import every package that declares the entry point `trundle.plugins`, once."""
    global _entry_points_begun
    if _entry_points_begun:
        return
    _entry_points_begun = True  # a plugin may look a part up while it loads
    try:
        for entry in entry_points(group=ENTRY_POINT_GROUP):
            with blaming(Place(f"the installed plugin '{entry.name}'")):
                entry.load()
    except InputError:
        _entry_points_begun = False
        raise


@contextmanager
def temporary_parts() -> Iterator[None]:
    """Forget at the end of the block all that plugins register within it."""
    load_installed_plugins()
    before = {id(registry): dict(registry._added) for registry in _REGISTRIES}
    try:
        yield
    finally:
        for registry in _REGISTRIES:
            registry._added = before.get(id(registry), {})


@contextmanager
def blaming(place: Place) -> Iterator[None]:
    """Turn whatever a plugin raises while it loads into an InputError at `place`."""
    try:
        yield
    except InputError:
        raise
    except PLUGIN_ERRORS as error:  # a plugin is the user's code, and can raise anything
        raise InputError.at(place, f"cannot be loaded: {blame(error)}") from None


@cache
def _import_matching(pattern: str) -> None:
    package, star, rest = pattern.partition(".*")
    if not star:
        importlib.import_module(pattern)
        return
    for child in pkgutil.iter_modules(importlib.import_module(package).__path__):
        name = f"{package}.{child.name}{rest}"
        if not rest or (child.ispkg and importlib.util.find_spec(name)):
            importlib.import_module(name)
