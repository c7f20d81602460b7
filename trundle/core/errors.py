"""Errors for users: where input is wrong and what was meant, and where their own code failed."""

import difflib
import inspect
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

MOST_MISTAKES = 200  # of one file; checking stops there
# What a user's code can raise. A `sys.exit()` in it must not end the program as if all were well.
PLUGIN_ERRORS = Exception, SystemExit


@dataclass(frozen=True)
class Place:
    """A line of a file, a whole file, or a command-line option."""

    source: str
    line: int | None = None

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"


@dataclass(frozen=True)
class Mistake:
    """One fault in a user's input: where it is, and what is wrong."""

    place: Place
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class InputError(Exception):
    """One or more mistakes in something that the user wrote."""

    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__(*mistakes)
        self.mistakes = tuple(
            sorted(dict.fromkeys(mistakes), key=lambda m: (m.place.source, m.place.line or 0))
        )

    @classmethod
    def at(cls, place: Place, cause: str) -> "InputError":
        """An error that holds a single mistake."""
        return cls(Mistake(place, cause))

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))


class Mistakes(list[Mistake]):
    """A list of the mistakes found so far, so that all can be reported at once."""

    def add(self, place: Place, cause: str) -> None:
        """Note one mistake, without raising."""
        self.append(Mistake(place, cause))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Catch an `InputError` from the block, and add its mistakes to the list."""
        try:
            yield
        except InputError as error:
            self.extend(error.mistakes)

    def raise_any(self) -> None:
        """Raise one `InputError` with all the mistakes, if there are any."""
        if self:
            raise InputError(*self)


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a misspelling of, or None if none is close."""
    return next(iter(difflib.get_close_matches(name[:80].lower(), sorted(known), n=1)), None)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message that `name` is not known, with the nearest known name or else all of them."""
    choices = sorted(known)
    if name.partition(":")[0] in choices:
        return f"'{name}' needs a space after its colon"
    if close := closest(name, choices):
        return f"unknown {kind} '{name}'. Did you mean '{close}'?"
    if not choices:
        return f"unknown {kind} '{name}'. There are none here."
    return f"unknown {kind} '{name}'. Choose from: {', '.join(choices)}"


def other_format(found: object, readable: int) -> str:
    """The message for a file whose format version this Trundle cannot read."""
    return f"this Trundle reads format {readable}, not {found}; a newer one may be needed"


@contextmanager
def needing_extra(extra: str, place: Place) -> Iterator[None]:
    """Turn a failed import in the block into an `InputError` that names the extra to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        cause = f"needs the package '{error.name}'; install Trundle with its '{extra}' extra"
        raise InputError.at(place, f"{cause}, as in pip install '.[{extra}]'") from None


class BehaviourError(TypeError):
    """A fault in a behaviour's class, found while none of its code is running.

    The message names the class's file and line, as no traceback would.
    """

    def __init__(self, cls: type, cause: str) -> None:
        code = next((f.__code__ for f in vars(cls).values() if inspect.isfunction(f)), None)
        where = f" ({code.co_filename}:{code.co_firstlineno})" if code else ""
        super().__init__(f"{cls.__name__}{where}: {cause}")


def blame(error: BaseException) -> str:
    """An exception in one line, with the last place in the user's own code that it passed."""
    if isinstance(error, BehaviourError):
        return str(error)
    where = "" if isinstance(error, SyntaxError) else where_of(error)
    # py_trees' words for a key that a step has not declared do not say what to do.
    is_undeclared = isinstance(error, AttributeError) and " access to '/" in str(error)
    remedy = "; list the key in the step's `reads` or `writes`" if is_undeclared else ""
    cause = "sys.exit() was called" if isinstance(error, SystemExit) else error
    return f"{type(error).__name__}{where}: {cause}{remedy}"


def where_of(error: BaseException) -> str:
    """The words " at FILE:LINE" for the last place in the user's code that an exception passed."""
    frames = traceback.extract_tb(error.__traceback__)
    libraries = (
        str(Path(__file__).parents[1]),
        sysconfig.get_path("stdlib"),
        sysconfig.get_path("purelib"),
        "<",
    )
    own = [frame for frame in frames if not frame.filename.startswith(libraries)] or frames
    return f" at {own[-1].filename}:{own[-1].lineno}" if own else ""
