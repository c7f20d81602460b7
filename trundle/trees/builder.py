"""From a mission file's YAML to a py_trees tree, gathering every mistake on the way."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from py_trees.behaviour import Behaviour
from py_trees.behaviours import Dummy

from trundle.behaviours.registry import LEAVES, LeafKind
from trundle.core.errors import (
    MOST_MISTAKES,
    PLUGIN_ERRORS,
    InputError,
    Mistake,
    Mistakes,
    Place,
    blame,
    closest,
    unknown,
)
from trundle.core.formats.documents import Items, Table, Text, Value, plain
from trundle.core.formats.schema import check, check_key
from trundle.trees.hints import unknown_behaviour
from trundle.trees.keywords import KEYWORDS
from trundle.trees.mission_file import MissionFile
from trundle.trees.parameters import Filler, TooLargeError
from trundle.trees.tree import Origin, Tree

MAX_NODES = 3_000
MAX_LEVELS = 100

StandIns = Callable[[str], Behaviour | None]


def build_tree(
    file: MissionFile, parameters: Table, mistakes: Mistakes, stand_ins: StandIns | None = None
) -> Tree:
    """Build a mission file's tree, adding what is wrong to `mistakes`.

    `stand_ins` may offer a node to take the place of a behaviour or subtree, by its name.
    """
    found = Mistakes()
    builder = _Builder(file, found, stand_ins)
    try:
        root = builder.step(builder.filler.tree_of(file, parameters))
    except TooLargeError as error:
        root = Dummy("mistake")
        found.extend(error.args)
    # A misspelt `$name` has been told once, and need not be told again by whatever reads it.
    echoes = [f"'{text}'" for text in builder.filler.unfilled]
    mistakes.extend(m for m in found if not any(echo in m.cause for echo in echoes))
    files = (file, *builder.subtree_files.values())
    return Tree(root, builder.origins, {str(used.path): used.text for used in files})


class _Builder:
    """Builds the nodes of one tree recursively, with a dummy wherever there is a mistake."""

    def __init__(self, file: MissionFile, mistakes: Mistakes, stand_ins: StandIns | None) -> None:
        self.origins: dict[Behaviour, Origin] = {}
        self.filler = Filler(mistakes)
        self._mistakes, self._stand_ins = mistakes, stand_ins
        self._open_files = [file]
        self.subtree_files: dict[tuple[Path, str], MissionFile] = {}
        self._nodes = self._depth = 0

    def step(self, value: Value) -> Behaviour:
        """The node for a step, which may take time."""
        return self._node(value, as_question=False)

    def question(self, value: Value) -> Behaviour:
        """The node for a condition, which must answer at once."""
        return self._node(value, as_question=True)

    def each(self, table: Table, key: str, build: Callable[[Value], Behaviour]) -> list[Behaviour]:
        """A node for each item of the list under `key`, which must not be empty."""
        items = table[key]
        if not isinstance(items, Items) or not items:
            cause = f"'{key}' needs a list of at least one item, each starting with '- '"
            raise InputError.at(table.place_of(key), cause)
        return [build(item) for item in items]

    def _node(self, value: Value, as_question: bool) -> Behaviour:
        self._nodes, self._depth = self._nodes + 1, self._depth + 1
        if self._nodes > MAX_NODES or self._depth > MAX_LEVELS:
            limits = f"{MAX_NODES:,} nodes and {MAX_LEVELS} levels"
            raise TooLargeError(Mistake(value.place, f"the tree passes the limits of {limits}"))
        if len(self._mistakes) > MOST_MISTAKES:
            raise TooLargeError(Mistake(value.place, "checking stops here, after so many mistakes"))
        node: Behaviour = Dummy("mistake")
        with self._mistakes.gathering():
            if isinstance(value, Items):  # no step, but what is in it can be checked all the same
                for item in value:
                    self._node(item, as_question)
            head, table = self._headed(_as_table(value))
            if head == "use":
                node = self._subtree(table, as_question)
            elif head in KEYWORDS:
                node = self._keyword(head, table, as_question)
            else:
                node = self._leaf(LEAVES[head], table, as_question)
        self._depth -= 1
        return node

    def _headed(self, table: Table) -> tuple[str, Table]:
        """The key that says what kind of node this is, and the node's table.

        A misspelt keyword is reported and corrected, so that what stands under it is checked too.
        """
        known = ["use", *KEYWORDS, *LEAVES]
        if head := next((key for key in table if key in known), None):
            return head, table
        companions = {"with", *(key for w in KEYWORDS.values() for key in w.needs + w.takes)}
        stranger = next((key for key in table if key not in companions), None)
        if stranger is None:
            cause = (
                f"'{next(iter(table))}' cannot stand alone; is it indented under the wrong line?"
            )
            raise InputError.at(table.place, cause)
        place, meant = table.place_of(stranger), closest(stranger, known)
        mistake = Mistake(
            place, unknown_behaviour(stranger, known, self._open_files[-1].subtree_names)
        )
        if meant not in KEYWORDS or (len(table) == 1 and not isinstance(table[stranger], Items)):
            raise InputError(mistake)
        self._mistakes.append(mistake)
        mended = Table(table.place)
        mended.update((Text.at(place, meant) if k == stranger else k, v) for k, v in table.items())
        return meant, mended

    def _keyword(self, name: str, table: Table, as_question: bool) -> Behaviour:
        keyword, place = KEYWORDS[name], table.place_of(name)
        if as_question and not keyword.is_question:
            cause = f"'{name}' cannot be a condition; join conditions with and, or and not"
            raise InputError.at(place, cause)
        self._check_keys(table, name, keyword.needs, keyword.takes)
        node = keyword.build(table, self)
        setting = table.get("until", table[name])
        is_setting = isinstance(setting, Text) and setting not in LEAVES
        self.origins[node] = Origin(place, str(setting) if is_setting else "")
        return node

    def _leaf(self, kind: LeafKind, table: Table, as_question: bool) -> Behaviour:
        name, place = kind.name, table.place_of(kind.name)
        if as_question and not kind.is_condition:
            cause = f"'{name}' is an action, which takes time; a condition must answer at once"
            raise InputError.at(place, cause)
        if len(table) > 1:
            extra = next(key for key in table if key != name)
            cause = f"'{extra}' stands beside '{name}'; indent it if it is a parameter, "
            raise InputError.at(table.place_of(extra), cause + "or start a new step with '- '")
        given = _named_parameters(name, table[name], list(kind.parameters.model_fields), place)
        parameters = dict(check(kind.parameters, given, "parameter"))
        try:
            node = (self._stand_ins(name) if self._stand_ins else None) or kind.make(parameters)
        except PLUGIN_ERRORS as error:  # a user's constructor can raise anything
            raise InputError.at(place, f"'{name}' cannot be made: {blame(error)}") from None
        settings = ", ".join(f"{key}: {plain(value)}" for key, value in given.items())
        self.origins.update({part: Origin(place, is_part=True) for part in node.iterate()})
        self.origins[node] = Origin(place, settings, kind=kind)
        return node

    def _subtree(self, table: Table, as_question: bool) -> Behaviour:
        self._check_keys(table, "use", needs=(), takes=("with",))
        name = Text.at(table["use"].place, check_key(str, table, "use"))
        given = table.get("with", Table(name.place))
        if not isinstance(given, Table):
            raise InputError.at(given.place, "with: expected lines of the form 'parameter: value'")
        file = self._subtree_file(name)
        path = file.path
        if any(file.identity == other.identity for other in self._open_files):
            chain = " -> ".join([*(other.path.stem for other in self._open_files), path.stem])
            raise InputError.at(name.place, f"a subtree cannot use itself: {chain}")
        if stand_in := self._stand_ins(path.stem) if self._stand_ins else None:
            self.origins[stand_in] = Origin(name.place)
            return stand_in
        self._open_files.append(file)
        node = self._node(self.filler.tree_of(file, given), as_question)
        self._open_files.pop()
        if origin := self.origins.get(node):
            subtrees = path.stem, *origin.subtrees
            self.origins[node] = replace(origin, subtrees=subtrees, used_at=name.place)
        return node

    def _subtree_file(self, name: Text) -> MissionFile:
        user = self._open_files[-1]
        if (user.path, name) not in self.subtree_files:
            self.subtree_files[user.path, name] = MissionFile.read(
                user.find_subtree(name), self._mistakes
            )
        return self.subtree_files[user.path, name]

    def _check_keys(
        self, table: Table, head: str, needs: tuple[str, ...], takes: tuple[str, ...]
    ) -> None:
        strangers = [key for key in table if key not in (head, *needs, *takes)]
        for key in strangers:
            self._mistakes.add(table.place_of(key), unknown(f"'{head}' key", key, needs + takes))
        for key in needs:
            if key not in table:
                raise InputError.at(table.place_of(head), f"'{head}' needs '{key}:' beside it")


def _as_table(value: Value) -> Table:
    """A step as a table: `undock` is short for `undock: {}`, and a bare list is a mistake."""
    if isinstance(value, Items):
        raise InputError.at(value.place, "expected one step; put 'sequence:' above a list of them")
    if not value:
        raise InputError.at(value.place, "a step is missing here")
    if isinstance(value, Table):
        return value
    table = Table(value.place)
    table[value] = Text.at(value.place, "")
    return table


def _named_parameters(leaf: str, given: Value, names: list[str], place: Place) -> Table:
    """A leaf's parameters by name. A bare value, as in `battery_below: 20%`, is the first."""
    if isinstance(given, Table):
        return given
    table = Table(place)
    if given != "":
        if not names:
            raise InputError.at(given.place, f"'{leaf}' takes no parameters")
        table[names[0]] = given
    return table
