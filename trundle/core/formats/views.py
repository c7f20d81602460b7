"""Reading files through a view: some with other text than the disk has, and some not at all."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_current: ContextVar["FileView | None"] = ContextVar("file view", default=None)
_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


def real(path: str | Path) -> Path:
    """The absolute path with symbolic links resolved, and with any NUL characters dropped."""
    return Path(os.path.realpath(str(path).replace("\0", "")))


class FileView:
    """An overlay on the file system, which Trundle's readers obey while it is applied.

    `texts` stand in for the files at their paths. With `within`, other files exist only at or under
    those paths. `opened` gathers every file that is read.
    """

    def __init__(self, texts: Mapping[str, str], within: Collection[Path] | None = None) -> None:
        self._texts = {real(path): text for path, text in texts.items()}
        self._within = None if within is None else [real(path) for path in within]
        self.opened: set[Path] = set()

    @contextmanager
    def applied(self) -> Iterator["FileView"]:
        """Make this the current view, for this thread, until the block ends."""
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)


def is_hidden(path: Path) -> bool:
    """Whether the current view puts a path out of reach."""
    view = _current.get()
    if view is None or view._within is None:
        return False
    return not any(map(real(path).is_relative_to, [*view._within, *view._texts]))


def text_in_place_of(path: Path) -> str | None:
    """The text that the current view has for a file, or None if the disk's is to be read."""
    view = _current.get()
    return view._texts.get(real(path)) if view else None


def note_opened(path: Path) -> None:
    """Add a file to the current view's `opened`, and to the inputs that are being gathered."""
    if (inputs := _inputs.get()) is not None:
        inputs.add(real(path))
    if view := _current.get():
        view.opened.add(real(path))


@contextmanager
def gathering_inputs() -> Iterator[None]:
    """Have `inputs_so_far` list what this thread reads in the block, and in any block around it."""
    token = _inputs.set(inputs_so_far())
    try:
        yield
    finally:
        _inputs.reset(token)


def inputs_so_far() -> set[Path]:
    """The real paths of the files that have been read since `gathering_inputs` began."""
    return set(_inputs.get() or ())
