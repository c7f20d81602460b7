"""Loading plugins from the files and folders that a command or a scenario names."""

import importlib.util
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trundle.core.errors import InputError, Place
from trundle.core.formats.files import is_file, read_bytes
from trundle.core.registry import blaming, temporary_parts

_LARGEST_FILE = 10_000_000  # bytes

_loaded: list[Path] = []


@contextmanager
def plugins_loaded(paths: Iterable[Path] = ()) -> Iterator[None]:
    """Load Python files or packages. What they register lasts until the block ends, so that
    scenarios do not see each other's plugins."""
    count = len(_loaded)
    with temporary_parts():
        try:
            for path in paths:
                with blaming(Place(str(path))):
                    _import(path)
                _loaded.append(path.resolve())
            yield
        finally:
            del _loaded[count:]


def loaded_plugins() -> list[Path]:
    """The paths that are loaded now, for another process that needs the same parts."""
    return list(_loaded)


def is_plugin(path: Path) -> bool:
    """Whether there is a file at the path, or a package's folder."""
    return is_file(path) or is_file(path / "__init__.py")


def _import(path: Path) -> None:
    file = path / "__init__.py" if is_file(path / "__init__.py") else path
    read_bytes(file, _LARGEST_FILE)  # for its clear refusals
    name = f"trundle_plugin_{path.resolve().stem}"
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise InputError.at(Place(str(path)), "a plugin is a Python file ending in .py")
    for earlier in [module for module in sys.modules if module.startswith(f"{name}.")]:
        del sys.modules[earlier]  # or a package's modules would not register their parts again
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
