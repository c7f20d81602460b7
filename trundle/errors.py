"""Bad input: where it is, what is wrong, and what was probably meant."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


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
        self.mistakes = tuple(dict.fromkeys(mistakes))

    @classmethod
    def at(cls, place: Place, cause: str) -> "InputError":
        return cls(Mistake(place, cause))

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not known, and offer the nearest name that is."""
    choices = sorted(known)
    if close := difflib.get_close_matches(name.lower(), choices, n=1):
        return f"unknown {kind} '{name}'. Did you mean '{close[0]}'?"
    if not choices:
        return f"unknown {kind} '{name}'. There are none here."
    return f"unknown {kind} '{name}'. Choose from: {', '.join(choices)}"
