"""The words of the mission language. Each is a function from its lines of YAML to a node."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, Protocol

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import Field

from trundle.core.formats.documents import Table, Value
from trundle.core.formats.schema import check_key
from trundle.core.units import Duration
from trundle.trees import composites, decorators
from trundle.trees.composites import Junction

Count = Annotated[int, Field(ge=1)]


class Parts(Protocol):
    """Builds a node's children."""

    def step(self, value: Value) -> Behaviour:
        """The node for a step, which may take time."""

    def question(self, value: Value) -> Behaviour:
        """The node for a condition, which must answer at once."""

    def each(self, table: Table, key: str, build: Callable[[Value], Behaviour]) -> list[Behaviour]:
        """A node for each item of the list under `key`, made by `build`."""


Build = Callable[[Table, Parts], Behaviour]


@dataclass(frozen=True)
class Keyword:
    """A word of the mission language, and the function that builds its node.

    `needs` and `takes` are the keys that must and may stand beside it. `is_question` says whether
    it can be a condition.
    """

    build: Build
    needs: tuple[str, ...]
    takes: tuple[str, ...]
    is_question: bool


KEYWORDS: dict[str, Keyword] = {}


def _keyword(
    name: str, needs: tuple[str, ...] = (), takes: tuple[str, ...] = (), is_question: bool = False
) -> Callable[[Build], Build]:
    def register(build: Build) -> Build:
        KEYWORDS[name] = Keyword(build, needs, takes, is_question)
        return build

    return register


@_keyword("sequence")
def _sequence(table: Table, parts: Parts) -> Behaviour:
    return composites.Sequence(parts.each(table, "sequence", parts.step))


@_keyword("priority")
def _priority(table: Table, parts: Parts) -> Behaviour:
    return composites.Priority(parts.each(table, "priority", parts.step))


@_keyword("parallel", takes=("until",))
def _parallel(table: Table, parts: Parts) -> Behaviour:
    until = check_key(Literal["all", "any"], table, "until") if "until" in table else "all"
    return composites.Parallel(parts.each(table, "parallel", parts.step), until == "all")


@_keyword("when", needs=("do",), takes=("else",))
def _when(table: Table, parts: Parts) -> Behaviour:
    question, then = parts.question(table["when"]), parts.step(table["do"])
    return composites.When(question, then, parts.step(table["else"]) if "else" in table else None)


@_keyword("try", needs=("finally",))
def _try(table: Table, parts: Parts) -> Behaviour:
    return composites.Try(parts.step(table["try"]), parts.step(table["finally"]))


@_keyword("for_each", needs=("do",))
def _for_each(table: Table, parts: Parts) -> Behaviour:
    child = parts.step(table["do"])
    check_key(Literal["room"], table, "for_each")
    return decorators.ForEachRoom(child)


@_keyword("retry", needs=("do",), takes=("between",))
def _retry(table: Table, parts: Parts) -> Behaviour:
    attempt = parts.step(table["do"])
    between = parts.step(table["between"]) if "between" in table else None
    return composites.Retry(attempt, between, check_key(Count, table, "retry"))


@_keyword("repeat", needs=("do",))
def _repeat(table: Table, parts: Parts) -> Behaviour:
    child, forever = parts.step(table["do"]), table["repeat"] == "forever"
    return decorators.Repeat(child, None if forever else check_key(Count, table, "repeat"))


@_keyword("timeout", needs=("do",))
def _timeout(table: Table, parts: Parts) -> Behaviour:
    return decorators.Timeout(parts.step(table["do"]), check_key(Duration, table, "timeout"))


@_keyword("invert")
def _invert(table: Table, parts: Parts) -> Behaviour:
    return decorators.Invert(parts.step(table["invert"]))


@_keyword("optional")
def _optional(table: Table, parts: Parts) -> Behaviour:
    return decorators.Optional(parts.step(table["optional"]))


@_keyword("wait")
def _wait(table: Table, parts: Parts) -> Behaviour:
    return decorators.Wait(check_key(Duration, table, "wait"))


@_keyword("and", is_question=True)
def _and(table: Table, parts: Parts) -> Behaviour:
    return Junction("and", parts.each(table, "and", parts.question), settled_by=Status.FAILURE)


@_keyword("or", is_question=True)
def _or(table: Table, parts: Parts) -> Behaviour:
    return Junction("or", parts.each(table, "or", parts.question), settled_by=Status.SUCCESS)


@_keyword("not", is_question=True)
def _not(table: Table, parts: Parts) -> Behaviour:
    return decorators.Invert(parts.question(table["not"]), name="not")
