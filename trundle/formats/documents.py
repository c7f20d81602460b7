"""YAML in which every value remembers its line.

Scalars stay text until the field that takes them says what they are, so `no` can be a name
and `1e-3` a number. Tags are refused: nothing in a file ever builds an object.
"""

from collections.abc import Iterator
from pathlib import Path

import yaml

from trundle.errors import InputError, Place
from trundle.formats.files import read_text

MAX_DEPTH = 60
MAX_VALUES = 100_000

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Text(str):
    place: Place

    @classmethod
    def at(cls, place: Place, value: str) -> "Text":
        text = cls(value)
        text.place = place
        return text


class Items(list["Value"]):
    def __init__(self, place: Place) -> None:
        self.place = place


class Table(dict[str, "Value"]):
    def __init__(self, place: Place) -> None:
        self.place = place

    def place_of(self, key: str) -> Place:
        """Where the key itself stands; its value may begin on a later line."""
        return next((k.place for k in self if k == key and isinstance(k, Text)), self.place)


Value = Text | Items | Table


def read_document(path: Path) -> Table:
    document = parse(read_text(path), str(path))
    if not isinstance(document, Table):
        raise InputError.at(document.place, "expected lines of the form 'key: value'")
    return document


def parse(text: str, source: str) -> Value:
    try:
        return _Reader(text, source).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, source) from None
    except yaml.reader.ReaderError as error:
        place = Place(source, text.encode().count(b"\n", 0, error.position) + 1)
        raise InputError.at(place, "has a control character; save it as UTF-8 text") from None


def plain(value: Value) -> object:
    """The same content in built-in types."""
    if isinstance(value, Table):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, Items) else str(value)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, source: str) -> InputError:
    lines = text.splitlines() or [""]
    mark = error.problem_mark or error.context_mark
    index = min(mark.line if mark else 0, len(lines) - 1)
    cause = f"not valid YAML: {error.problem}"
    if "\t" in lines[index]:
        cause = "has a tab; YAML is indented with spaces"
    elif error.context and error.context_mark and error.context_mark.line != index:
        cause += f", {error.context} that starts on line {error.context_mark.line + 1}"
    return InputError.at(Place(source, index + 1), cause)


class _Reader:
    """Builds values from the parser's events, counting what aliases would expand to."""

    def __init__(self, text: str, source: str) -> None:
        self.events: Iterator[yaml.Event] = yaml.parse(text, Loader=_Parser)
        self.source = source
        self.anchors: dict[str, tuple[Value, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self) -> Value:
        next(self.events)
        if isinstance(next(self.events), yaml.StreamEndEvent):
            raise InputError.at(Place(self.source, 1), "is empty")
        value = self.value(next(self.events), depth=0)
        next(self.events)
        if not isinstance(following := next(self.events), yaml.StreamEndEvent):
            raise InputError.at(self.place(following), "a file holds one document; remove '---'")
        return value

    def place(self, event: yaml.Event) -> Place:
        return Place(self.source, event.start_mark.line + 1 if event.start_mark else None)

    def count(self, values: int, depth: int, place: Place) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise InputError.at(place, f"is nested deeper than the limit of {MAX_DEPTH} levels")
        if self.values > MAX_VALUES:
            raise InputError.at(place, f"expands to more than the limit of {MAX_VALUES:,} values")

    def value(self, event: yaml.Event, depth: int) -> Value:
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
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.value(event, depth)

    def table(self, place: Place, depth: int) -> Table:
        table, contents = Table(place), self.contents(depth)
        for key in contents:
            if not isinstance(key, Text):
                raise InputError.at(key.place, "a key must be plain text")
            if key in table:
                first = table.place_of(key).line
                raise InputError.at(key.place, f"'{key}' is given twice; first on line {first}")
            table[key] = next(contents)
        return table
