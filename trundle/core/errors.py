"""Bad input: where it is, what is wrong, and what was probably meant."""

import difflib
import inspect
import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

MOST_MISTAKES = 200  # of one file; checking stops there


@dataclass(frozen=True)
class Place:
    """A line of a file, a whole file, or a command-line option."""

    source: str
    line: int | None = None

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"


@dataclass(frozen=True)
class Mistake:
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
        return cls(Mistake(place, cause))

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))


class Mistakes(list[Mistake]):
    """Gathers mistakes, so that they can all be told at once."""

    def add(self, place: Place, cause: str) -> None:
        self.append(Mistake(place, cause))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.mistakes)

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)


def closest(name: str, known: Iterable[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name[:80].lower(), sorted(known), n=1)), None)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not known, and offer the nearest name that is."""
    choices = sorted(known)
    if name.partition(":")[0] in choices:
        return f"'{name}' needs a space after its colon"
    if close := closest(name, choices):
        return f"unknown {kind} '{name}'. Did you mean '{close}'?"
    if not choices:
        return f"unknown {kind} '{name}'. There are none here."
    return f"unknown {kind} '{name}'. Choose from: {', '.join(choices)}"


def other_format(found: object, readable: int) -> str:
    return f"this Trundle reads format {readable}, not {found}; a newer one may be needed"


@contextmanager
def needing_extra(extra: str, place: Place) -> Iterator[None]:
    """Goes round imports of packages that a plain install leaves out."""
    try:
        yield
    except ModuleNotFoundError as error:
        cause = f"needs the package '{error.name}'; install Trundle with its '{extra}' extra"
        raise InputError.at(place, f"{cause}, as in pip install '.[{extra}]'") from None


class BehaviourError(TypeError):
    """A behaviour's class is at fault, though none of its code is running just now."""

    def __init__(self, cls: type, cause: str) -> None:
        code = next((f.__code__ for f in vars(cls).values() if inspect.isfunction(f)), None)
        where = f" ({code.co_filename}:{code.co_firstlineno})" if code else ""
        super().__init__(f"{cls.__name__}{where}: {cause}")


def blame(error: Exception) -> str:
    """An exception in one line, with the last place in the user's own code that it passed."""
    if isinstance(error, BehaviourError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    libraries = (
        str(Path(__file__).parents[1]),
        sysconfig.get_path("stdlib"),
        sysconfig.get_path("purelib"),
        "<",
    )
    own = [frame for frame in frames if not frame.filename.startswith(libraries)] or frames
    where = (
        f" at {own[-1].filename}:{own[-1].lineno}"
        if own and not isinstance(error, SyntaxError)
        else ""
    )
    return f"{type(error).__name__}{where}: {error}"
