"""From a mission file's YAML to a py_trees tree, collecting every mistake on the way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from py_trees.behaviour import Behaviour
from py_trees.behaviours import Failure

from trundle.behaviours.base import LEAVES, Condition, parameters_of
from trundle.errors import InputError, Mistake, Place, unknown
from trundle.formats.documents import Items, Table, Text, Value
from trundle.formats.schema import check, check_key
from trundle.trees.keywords import KEYWORDS
from trundle.trees.mission_file import MissionFile

MAX_NODES = 10_000
MAX_DEPTH = 100


@dataclass(frozen=True)
class Origin:
    """Where a node was written, its settings as they were written, and the subtree it heads."""

    place: Place
    settings: str = ""
    subtree: str = ""


@dataclass(frozen=True)
class Tree:
    root: Behaviour
    origins: dict[Behaviour, Origin]


class _TooLargeError(Exception):
    """Ends the building at once, where other mistakes let it go on."""


def build_tree(file: MissionFile, parameters: Table) -> Tree:
    builder = _Builder(file)
    try:
        root = builder.step(file.tree_with(parameters))
    except _TooLargeError as error:
        raise InputError(*error.args) from None
    if builder.mistakes:
        raise InputError(*builder.mistakes)
    return Tree(root, builder.origins)


class _Builder:
    def __init__(self, file: MissionFile) -> None:
        self.origins: dict[Behaviour, Origin] = {}
        self.mistakes: list[Mistake] = []
        self._open_files = [file]
        self._read_files: dict[Path, MissionFile] = {}
        self._nodes = self._depth = 0

    def step(self, value: Value) -> Behaviour:
        return self._node(value, as_question=False)

    def question(self, value: Value) -> Behaviour:
        return self._node(value, as_question=True)

    def each(self, table: Table, key: str, build: Callable[[Value], Behaviour]) -> list[Behaviour]:
        items = table[key]
        if not isinstance(items, Items) or not items:
            cause = f"'{key}' needs a list of at least one item, each starting with '- '"
            raise InputError.at(table.place_of(key), cause)
        return [build(item) for item in items]

    def _node(self, value: Value, as_question: bool) -> Behaviour:
        self._nodes, self._depth = self._nodes + 1, self._depth + 1
        if self._nodes > MAX_NODES or self._depth > MAX_DEPTH:
            limits = f"{MAX_NODES:,} nodes and {MAX_DEPTH} levels"
            raise _TooLargeError(Mistake(value.place, f"the tree passes the limits of {limits}"))
        try:
            table = _as_table(value)
            head = _head_of(table)
            if head == "use":
                return self._subtree(table, as_question)
            build = self._keyword if head in KEYWORDS else self._leaf
            return build(head, table, as_question)
        except InputError as error:
            self.mistakes += error.mistakes
            return Failure("mistake")
        finally:
            self._depth -= 1

    def _keyword(self, name: str, table: Table, as_question: bool) -> Behaviour:
        keyword, place = KEYWORDS[name], table.place_of(name)
        if as_question and not keyword.is_question:
            cause = f"'{name}' cannot be a condition; join conditions with and, or and not"
            raise InputError.at(place, cause)
        _check_keys(table, name, keyword.needs, keyword.takes)
        node = keyword.build(table, self)
        setting = table.get("until", table[name])
        is_setting = isinstance(setting, Text) and setting not in LEAVES
        self.origins[node] = Origin(place, str(setting) if is_setting else "")
        return node

    def _leaf(self, name: str, table: Table, as_question: bool) -> Behaviour:
        kind, place = LEAVES[name], table.place_of(name)
        if as_question and not issubclass(kind, Condition):
            cause = f"'{name}' is an action, which takes time; a condition must answer at once"
            raise InputError.at(place, cause)
        if len(table) > 1:
            extra = next(key for key in table if key != name)
            cause = f"'{extra}' stands beside '{name}'; indent it if it is a parameter, "
            raise InputError.at(table.place_of(extra), cause + "or start a new step with '- '")
        model = parameters_of(kind)
        given = _named_parameters(name, table[name], list(model.model_fields), place)
        node = kind(**dict(check(model, given, "parameter")))
        self.origins[node] = Origin(place, ", ".join(f"{k}: {v}" for k, v in given.items()))
        return node

    def _subtree(self, table: Table, as_question: bool) -> Behaviour:
        _check_keys(table, "use", needs=(), takes=("with",))
        name = Text.at(table["use"].place, check_key(str, table, "use"))
        given = table.get("with", Table(name.place))
        if not isinstance(given, Table):
            raise InputError.at(given.place, "with: expected lines of the form 'parameter: value'")
        path = self._open_files[-1].find_subtree(name)
        if any(path.samefile(file.path) for file in self._open_files):
            chain = " -> ".join([*(file.path.stem for file in self._open_files), path.stem])
            raise InputError.at(name.place, f"a subtree cannot use itself: {chain}")
        if path not in self._read_files:
            self._read_files[path] = MissionFile.read(path)
        tree = self._read_files[path].tree_with(given)
        self._open_files.append(self._read_files[path])
        node = self._node(tree, as_question)
        self._open_files.pop()
        if node in self.origins:
            self.origins[node] = replace(self.origins[node], subtree=path.stem)
        return node


def _as_table(value: Value) -> Table:
    """`undock` is short for `undock: {}`, and a bare list is not a step."""
    if isinstance(value, Items):
        raise InputError.at(value.place, "expected one step; put 'sequence:' above a list of them")
    if not value:
        raise InputError.at(value.place, "a step is missing here")
    if isinstance(value, Table):
        return value
    table = Table(value.place)
    table[value] = Text.at(value.place, "")
    return table


def _head_of(table: Table) -> str:
    """The key that says what kind of node this is."""
    known = ["use", *KEYWORDS, *LEAVES]
    if head := next((key for key in table if key in known), None):
        return head
    companions = {"with", *(key for word in KEYWORDS.values() for key in word.needs + word.takes)}
    stranger = next((key for key in table if key not in companions), None)
    if stranger is None:
        cause = f"'{next(iter(table))}' cannot stand alone; is it indented under the wrong line?"
        raise InputError.at(table.place, cause)
    raise InputError.at(table.place_of(stranger), unknown("behaviour", stranger, known))


def _check_keys(table: Table, head: str, needs: tuple[str, ...], takes: tuple[str, ...]) -> None:
    for key in table:
        if key not in (head, *needs, *takes):
            raise InputError.at(
                table.place_of(key), unknown(f"key beside '{head}':", key, needs + takes)
            )
    for key in needs:
        if key not in table:
            raise InputError.at(table.place_of(head), f"'{head}' needs '{key}:' beside it")


def _named_parameters(leaf: str, given: Value, names: list[str], place: Place) -> Table:
    """A bare value, as in `battery_below: 20%`, is the first parameter."""
    if isinstance(given, Table):
        return given
    table = Table(place)
    if given != "":
        if not names:
            raise InputError.at(given.place, f"'{leaf}' takes no parameters")
        table[names[0]] = given
    return table
