"""Substituting a mission's parameters for each `$name` in its tree."""

from collections.abc import Mapping

from trundle.core.errors import Mistake, Mistakes, unknown
from trundle.core.formats.documents import MAX_DEPTH, MAX_VALUES, Items, Table, Value
from trundle.trees.mission_file import MissionFile


class TooLargeError(Exception):
    """A limit was passed, so building ends at once. Its argument is the Mistake."""


class Filler:
    """Substitutes parameters in all the files of one tree.

    Together they are held to the size limits of one file.
    """

    def __init__(self, mistakes: Mistakes) -> None:
        self._mistakes, self._values = mistakes, 0
        self.unfilled: set[str] = set()

    def tree_of(self, file: MissionFile, given: Table) -> Value:
        """A file's tree with each `$name` replaced by its `given` value, or else its default."""
        for name in given:
            if name not in file.defaults:
                kind = f"{file.outline.mission} parameter"
                self._mistakes.add(given.place_of(name), unknown(kind, name, file.defaults))
        return self._fill(file.tree, {**file.defaults, **given}, depth=0)

    def _fill(self, value: Value, parameters: Mapping[str, Value] | None, depth: int) -> Value:
        self._values += 1
        if self._values > MAX_VALUES or depth > MAX_DEPTH:
            limits = f"{MAX_VALUES:,} values and {MAX_DEPTH} levels"
            raise TooLargeError(
                Mistake(value.place, f"subtrees expand past the limits of {limits}")
            )
        if isinstance(value, Table):
            table = Table(value.place)
            table.update((key, self._fill(v, parameters, depth + 1)) for key, v in value.items())
            return table
        if isinstance(value, Items):
            items = Items(value.place)
            items.extend(self._fill(item, parameters, depth + 1) for item in value)
            return items
        if parameters is None or not value.startswith("$"):
            return value
        if value[1:] not in parameters:
            self._mistakes.add(value.place, unknown("parameter", value[1:], parameters))
            self.unfilled.add(value)
            return value
        return self._fill(parameters[value[1:]], None, depth)
