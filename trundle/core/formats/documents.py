"""YAML in which every value remembers its line.

Scalars stay text until the field that takes them says what they are, so `no` can be a name
and `1e-3` a number. Tags are refused: nothing in a file ever builds an object.
"""

import re
from collections.abc import Callable, Container, Iterator
from pathlib import Path
from typing import TypeVar

import yaml

from trundle.core.errors import MOST_MISTAKES, InputError, Mistakes, Place
from trundle.core.formats.files import read_text

MAX_DEPTH = 60  # levels of nesting
MAX_VALUES = 100_000  # in one document, with its aliases expanded

_COMMA_IN_NUMBER = "a comma splits a number in two; write decimals with a point, as in 0.5"
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Text(str):
    """A YAML scalar, as a string that knows its file and line."""

    place: Place

    @classmethod
    def at(cls, place: Place, value: str) -> "Text":
        """The string `value`, marked as standing at `place`."""
        text = cls(value)
        text.place = place
        return text


class Items(list["Value"]):
    """A YAML sequence, as a list that knows its file and line."""

    def __init__(self, place: Place) -> None:
        self.place = place


class Table(dict[str, "Value"]):
    """A YAML mapping, as a dict that knows its file and line."""

    def __init__(self, place: Place) -> None:
        self.place = place

    def only(self, keys: Container[str]) -> "Table":
        """A shallow copy that has only those keys."""
        table = Table(self.place)
        table.update((key, value) for key, value in self.items() if key in keys)
        return table

    def place_of(self, key: str) -> Place:
        """Where the key itself stands; its value may begin on a later line."""
        return next((k.place for k in self if k == key and isinstance(k, Text)), self.place)


Value = Text | Items | Table


Loaded = TypeVar("Loaded")


def read_document(path: Path, mistakes: Mistakes) -> Table:
    """The top-level mapping of a YAML file.

    Raises if nothing can be read. Mistakes that leave the rest readable are added to `mistakes`.
    """
    document = _parse(read_text(path), str(path), mistakes)
    if not isinstance(document, Table):
        raise InputError.at(document.place, "expected lines of the form 'key: value'")
    return document


def load_document(path: Path, interpret: Callable[[Table], Loaded]) -> Loaded:
    """Read a file and `interpret` it, reporting the mistakes of both steps together."""
    mistakes = Mistakes()
    with mistakes.gathering():
        loaded = interpret(read_document(path, mistakes))
    mistakes.raise_any()
    return loaded


def parse(text: str, source: str) -> Value:
    """The value in a YAML text; raises on any mistake. `source` names the text in messages."""
    mistakes = Mistakes()
    value = _parse(text, source, mistakes)
    mistakes.raise_any()
    return value


def place_within(value: Value, *path: str | int) -> Place:
    """Where the value at the end of these keys and indices stands, or the last that exists."""
    for step in path:
        if isinstance(value, Table):
            value = value.get(str(step), value)
        elif isinstance(value, Items) and isinstance(step, int) and step < len(value):
            value = value[step]
    return value.place


def _parse(text: str, source: str, mistakes: Mistakes) -> Value:
    try:
        return _Reader(text, source, mistakes).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, source) from None
    except (yaml.reader.ReaderError, UnicodeError) as error:
        line = text.encode(errors="replace").count(b"\n", 0, getattr(error, "position", 0)) + 1
        raise InputError.at(Place(source, line), "has a control character; remove it") from None


def plain(value: Value) -> object:
    """The same content in built-in types."""
    if isinstance(value, Table):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, Items) else str(value)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, source: str) -> InputError:
    lines = text.split("\n")
    mark = error.problem_mark or error.context_mark
    index = min(mark.line if mark else 0, len(lines) - 1)
    cause = f"not valid YAML: {error.problem}"
    if "\t" in lines[index]:
        cause = "has a tab; YAML is indented with spaces"
    elif re.search(r":\s+[>!*@%]", lines[index]):
        cause = 'a value that starts with >, !, *, @ or % needs quotes, as in ">= 95%"'
    elif "mapping values are not allowed" in str(error.problem):
        cause = "not valid YAML: the line above needs a ':' at its end, or this one is misindented"
    elif "did not find expected" in str(error.problem) and "block" in str(error.context):
        cause = "not valid YAML: this line's indentation matches nothing above it"
    elif error.context and error.context_mark and error.context_mark.line != index:
        cause += f", {error.context} that starts on line {error.context_mark.line + 1}"
    return InputError.at(Place(source, index + 1), cause)


class _Reader:
    """Builds values from the parser's events, counting what aliases would expand to."""

    def __init__(self, text: str, source: str, mistakes: Mistakes) -> None:
        self.mistakes = mistakes
        self.events: Iterator[yaml.Event] = yaml.parse(text, Loader=_Parser)
        self.source = source
        self.anchors: dict[str, tuple[Value, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self) -> Value:
        """The value of the text's one document."""
        next(self.events)
        if isinstance(next(self.events), yaml.StreamEndEvent):
            raise InputError.at(Place(self.source, 1), "is empty")
        value = self.value(next(self.events), depth=0)
        next(self.events)
        if not isinstance(following := next(self.events), yaml.StreamEndEvent):
            raise InputError.at(self.place(following), "a file holds one document; remove '---'")
        return value

    def place(self, event: yaml.Event) -> Place:
        """The file and line at which an event starts."""
        return Place(self.source, event.start_mark.line + 1 if event.start_mark else None)

    def count(self, values: int, depth: int, place: Place) -> None:
        """Add to the count of values, and raise if the document is too large or too deep."""
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise InputError.at(place, f"is nested deeper than the limit of {MAX_DEPTH} levels")
        if self.values > MAX_VALUES:
            raise InputError.at(place, f"expands to more than the limit of {MAX_VALUES:,} values")

    def value(self, event: yaml.Event, depth: int) -> Value:
        """The value that begins with `event`, read to its end."""
        place, anchor = self.place(event), getattr(event, "anchor", None)
        if isinstance(event, yaml.AliasEvent):
            if anchor not in self.anchors:
                raise InputError.at(place, f"'*{anchor}' has no finished '&{anchor}' before it")
            aliased, values, height = self.anchors[anchor]
            self.count(values, depth + height, place)
            return aliased
        if tag := getattr(event, "tag", None):
            raise InputError.at(place, f"YAML tags such as '{tag}' are not supported")
        values_before, deepest_before, self.deepest = self.values, self.deepest, depth
        self.count(1, depth, place)
        value: Value
        if isinstance(event, yaml.ScalarEvent):
            value = Text.at(place, event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = Items(place)
            value.extend(self.contents(depth + 1))
        else:
            value = self.table(place, depth + 1)
        if anchor:
            self.anchors[anchor] = (value, self.values - values_before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest_before)
        return value

    def contents(self, depth: int) -> Iterator[Value]:
        """Yield the values up to the end of the current sequence or mapping."""
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.value(event, depth)

    def table(self, place: Place, depth: int) -> Table:
        """The rest of the current mapping. Bad keys are left out and noted as mistakes."""
        table, contents = Table(place), self.contents(depth)
        for key in contents:
            if not isinstance(key, Text):
                raise InputError.at(key.place, "a key must be plain text")
            value = next(contents)
            if len(self.mistakes) > MOST_MISTAKES:
                raise InputError.at(key.place, "checking stops here, after so many mistakes")
            if key in table:
                first = table.place_of(key).line
                self.mistakes.add(key.place, f"'{key}' is given twice; first on line {first}")
            elif key == "<<":
                self.mistakes.add(key.place, "'<<' merges are not supported; use a subtree")
            elif key[:1].isdigit() and value == "" and table:
                self.mistakes.add(key.place, _COMMA_IN_NUMBER)
            else:
                table[key] = value
        return table
