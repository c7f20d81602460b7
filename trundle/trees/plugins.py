"""Users' own behaviours and backends, from Python files and from installed packages."""

import importlib.util
import inspect
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import TypeVar

from trundle.behaviours.registry import LEAVES, snake_case
from trundle.core.errors import BehaviourError, InputError, Place, blame
from trundle.core.formats.files import read_bytes
from trundle.hardware.backend import Backend
from trundle.trees.keywords import KEYWORDS

ENTRY_POINT_GROUP = "trundle.plugins"
_LARGEST_FILE = 10_000_000

BACKENDS: dict[str, type[Backend]] = {}
Kind = TypeVar("Kind", bound=type[Backend])


def backend(cls: Kind) -> Kind:
    """Let `--backend` choose this class, by its name in snake case."""
    if not issubclass(cls, Backend) or inspect.isabstract(cls):
        raise TypeError(f"{cls.__name__} must be a trundle.Backend with read() and write()")
    BACKENDS[snake_case(cls.__name__)] = cls
    return cls


@contextmanager
def plugins_loaded(files: Iterable[Path] = ()) -> Iterator[None]:
    """What the files register lasts for the block, so that scenarios do not see each other's."""
    load_installed_plugins()
    leaves, backends = dict(LEAVES), dict(BACKENDS)
    try:
        for file in files:
            with _blaming(Place(str(file))):
                _run_file(file)
        yield
    finally:
        LEAVES.clear()
        LEAVES.update(leaves)
        BACKENDS.clear()
        BACKENDS.update(backends)


@cache
def load_installed_plugins() -> None:
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        with _blaming(Place(f"the installed plugin '{entry.name}'")):
            entry.load()


def _run_file(file: Path) -> None:
    read_bytes(file, _LARGEST_FILE)  # for its clear refusals
    spec = importlib.util.spec_from_file_location(f"trundle_plugin_{file.stem}", file)
    if spec is None or spec.loader is None:
        raise InputError.at(Place(str(file)), "a plugin is a Python file ending in .py")
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)


@contextmanager
def _blaming(place: Place) -> Iterator[None]:
    try:
        yield
        if taken := sorted(LEAVES.keys() & {"use", *KEYWORDS}):
            kind = LEAVES.pop(taken[0])
            raise BehaviourError(kind.cls, f"'{kind.name}' is a word of the mission language")
    except InputError:
        raise
    except Exception as error:  # a plugin is the user's code, and can raise anything
        raise InputError.at(place, f"cannot be loaded: {blame(error)}") from None
