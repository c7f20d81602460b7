"""Changes to what is marked in a home, made item by item in the text of its home.yaml."""

import itertools
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import yaml
from pydantic import TypeAdapter, ValidationError

from trundle.core.errors import InputError, Place, unknown
from trundle.core.formats.documents import parse, plain
from trundle.core.formats.editing import as_scalar, with_item, with_value, without_item
from trundle.core.geometry import Point
from trundle.perception.home.arranging import arranged
from trundle.perception.home.markings import Markings, Name, markings_from_text
from trundle.perception.rooms.room_map import Room, RoomMap

LEAST_ROOM = 0.25  # m² that a split must leave on each side
_LONGEST_STEM = 54  # characters kept of a name that is given a number


class Unfit(Exception):
    """Why a change cannot be made, in words for whoever asked for it."""


def parts_of(found: RoomMap, markings: Markings) -> RoomMap:
    """The rooms as they are split, before any is named or merged."""
    return arranged(found, markings.model_copy(update={"rooms": []}))


class Draft:
    """The text of a home.yaml that is being changed, which is valid after every step.

    `found` holds the rooms as the robot found them. Points are in metres in the map frame. A text
    with a mistake raises an InputError, and a change that cannot be made raises Unfit.
    """

    def __init__(self, text: str, source: str, found: RoomMap | None) -> None:
        self.text, self._source, self._found_rooms = text, source, found
        self.markings = markings_from_text(text, source)

    def rename(self, room: str, name: str) -> None:
        """Give a room, with all its merged parts, a name that no other room has."""
        name, parts = _usable(name), self._parts_in(room)
        if name.casefold() != room.casefold() and self._rooms.named(name):
            raise Unfit(f"there is a room '{name}' already; merge the two to make them one")
        for part in parts:
            self._name(part, name)

    def merge(self, room: str, into: str) -> None:
        """Make `room` part of the room `into`, by giving it that name."""
        name = self._room(into).name
        if self._room(room).name == name:
            raise Unfit("choose two different rooms to merge")
        for part in self._parts_in(room):
            self._name(part, name)

    def separate(self, room: str) -> None:
        """Undo merges. The part that had the name to begin with keeps it, or else the largest."""
        name = self._room(room).name
        _, *others = sorted(self._parts_in(room), key=lambda part: (part.name != name, -part.area))
        if not others:
            raise Unfit(f"'{name}' is not made of merged rooms")
        for part in others:
            self._name(part, self._free_name(name))

    def split(self, start: Point, end: Point) -> None:
        """Split the room under the line's midpoint in two. One half keeps the room's name."""
        found, middle, before = self._found, np.mean([start, end], axis=0), self._parts
        floor = found.grid.centres(np.argwhere(found.floor))
        if np.hypot(*(floor - middle).T).min() > 0.5:  # a line may well cross furniture
            raise Unfit("the middle of the line must lie in the room that is to be split")
        whole, name = before.room_at(tuple(middle)), self._rooms.room_at(tuple(middle)).name
        seeds = self._seeds_in(whole)
        self._append("splits", _line([start, end]))
        after = self._parts
        labels = np.unique(after.labels[found.floor & (before.labels == whole.label)])
        halves = sorted((after.rooms[label - 1] for label in labels), key=lambda half: -half.area)
        if len(halves) < 2 or halves[-1].area < LEAST_ROOM:
            raise Unfit(f"the line must leave {LEAST_ROOM} m² of '{name}' or more on each side")
        if seeds and seeds[0] in self._seeds_in(halves[1]):
            halves.reverse()
        # Both are named, since the numbers that unnamed parts go by shift with every split.
        self._name(halves[0], name)
        self._name(halves[1], self._free_name(name))

    def add_wall(self, start: Point, end: Point) -> None:
        """Add a virtual wall between two points."""
        if _point(start) == _point(end):
            raise Unfit("a virtual wall needs two different ends")
        self._append("virtual_walls", _line([start, end]))

    def add_box(self, key: str, name: str, at: Point, size: Point, degrees: float) -> None:
        """Add a rectangle centred on `at` to `zones`, or to `keep_out`, where it needs no name."""
        fields = [f"name: {as_scalar(_usable(name))}"] if name or key == "zones" else []
        fields += [f"at: {_point(at)}", f"box: {_point(size)}"]
        fields += [f"angle: {degrees:.1f} deg"] if round(degrees, 1) else []
        self._append(key, f"{{{', '.join(fields)}}}")

    def remove(self, key: str, item: object) -> None:
        """Remove an item from the list under `key`.

        `item` is its value as in the markings' JSON, since its index may have changed meanwhile.
        """
        items = self.markings.model_dump(mode="json")[key]
        if item not in items:
            raise Unfit("that is no longer in home.yaml, or has been changed there")
        idle = self._idle_seeds() if key == "splits" else None
        self._delete(key, items.index(item))
        if idle is not None:  # of the two halves' names, the first is the whole room's
            for index in sorted(self._idle_seeds() - idle, reverse=True):
                self._delete("rooms", index)

    @property
    def _found(self) -> RoomMap:
        if self._found_rooms is None:
            raise Unfit("the robot has found no rooms yet; let it map the home first")
        return self._found_rooms

    @property
    def _rooms(self) -> RoomMap:
        return arranged(self._found, self.markings)

    @property
    def _parts(self) -> RoomMap:
        return parts_of(self._found, self.markings)

    def _room(self, name: str) -> Room:
        rooms = self._rooms
        if (room := rooms.named(name)) is None:
            raise Unfit(unknown("room", name, map(str, rooms.rooms)))
        return room

    def _parts_in(self, name: str) -> list[Room]:
        label, rooms = self._room(name).label, self._rooms
        return [part for part in self._parts.rooms if rooms.room_at(part.centre).label == label]

    def _seeds_in(self, part: Room) -> list[int]:
        """The indexes of the items of `rooms` whose points lie in the part. The first names it."""
        parts, seeds = self._parts, enumerate(self.markings.rooms)
        return [index for index, seed in seeds if parts.room_at(seed.at).label == part.label]

    def _idle_seeds(self) -> set[int]:
        if self._found_rooms is None:
            return set()
        parts = self._parts
        labels = [parts.room_at(seed.at).label for seed in self.markings.rooms]
        return {index for index, label in enumerate(labels) if label in labels[:index]}

    def _free_name(self, stem: str) -> str:
        """An unused name such as 'hall (2)'. Never 'room 6', which a new room would merge with."""
        names, rooms = (f"{stem[:_LONGEST_STEM]} ({n})" for n in itertools.count(2)), self._rooms
        return next(name for name in names if not rooms.named(name))

    def _name(self, part: Room, name: str) -> None:
        if not (seeds := self._seeds_in(part)):
            self._append("rooms", f"{{name: {as_scalar(name)}, at: {_point(part.centre)}}}")
        elif self.markings.rooms[index := seeds[0]].name != name:
            items = self._items("rooms")
            items[index]["name"] = name
            path: list[str | int] = ["rooms", index, "name"]
            self._edit("rooms", items, lambda: with_value(self.text, path, as_scalar(name)))

    def _append(self, key: str, item: str) -> None:
        items = [*self._items(key), plain(parse(item, self._source))]
        self._edit(key, items, lambda: with_item(self.text, key, item))

    def _delete(self, key: str, index: int) -> None:
        del (items := self._items(key))[index]
        self._edit(key, items, lambda: without_item(self.text, key, index))

    def _items(self, key: str) -> list[Any]:
        return list(self._content(self.text).get(key, []))

    def _content(self, text: str) -> dict[str, Any]:
        content = plain(parse(text, self._source))
        return {k: v for k, v in content.items() if v} if isinstance(content, dict) else {}

    def _edit(self, key: str, items: list[Any], edited: Callable[[], str]) -> None:
        """Adopt the edited text, but only if it has `items` at `key` and is otherwise the same."""
        wanted = {k: v for k, v in (self._content(self.text) | {key: items}).items() if v}
        text = None
        with suppress(LookupError, InputError, yaml.YAMLError):
            text = attempt if self._content(attempt := edited()) == wanted else None
        if text is None:
            cause = f"'{key}' is written in a way that only an editor can change, as with an alias"
            raise InputError.at(Place(self._source), cause)
        try:
            self.text, self.markings = text, markings_from_text(text, self._source)
        except InputError as error:  # its line numbers are of a text that nobody will see
            raise Unfit(error.mistakes[0].cause) from None


def _usable(name: str) -> str:
    try:
        return TypeAdapter[str](Name).validate_python(unicodedata.normalize("NFC", name))
    except ValidationError as error:
        details = error.errors()[0].get("ctx", {})
        cause = details.get("error") or f"a name has {details['max_length']} characters at most"
        raise Unfit(cause) from None


def _point(point: Point) -> str:
    return f"[{point[0]:z.2f}, {point[1]:z.2f}]"


def _line(points: list[Point]) -> str:
    return f"[{', '.join(map(_point, points))}]"
