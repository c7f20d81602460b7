"""The behaviours that missions can name, with the parameters that each takes."""

import dis
import inspect
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from types import CodeType
from typing import Any, TypeVar, get_type_hints

from py_trees.behaviour import Behaviour
from py_trees.behaviours import Dummy
from pydantic import create_model

from trundle.behaviours.base import Action, Condition, Leaf
from trundle.core.errors import BehaviourError
from trundle.core.formats.schema import Section
from trundle.core.parameters import annotated_attributes, check_defaults
from trundle.core.registry import Registry, expect_subclass, is_shipped, snake_case

Kind = TypeVar("Kind", bound=type[Behaviour])

# A plugin of the first release may have parameters with the names of methods that came later.
_LATER = {"actuate", "start_job", "validate_robot", "validate_home"}
_TAKEN = {*dir(Action), *vars(Dummy("any")), "robot", "blackboard", "parameters"} - _LATER
_RESERVED = {
    "use", "sequence", "priority", "parallel", "when", "try", "for_each", "retry", "repeat",
    "timeout", "invert", "optional", "wait", "and", "or", "not",
}  # fmt: skip


@dataclass(frozen=True)
class LeafKind:
    """A registered behaviour: its name in missions, its class, and whether it is a condition.

    The class is a `Leaf`, or any py_trees behaviour, whose constructor then gives the parameters.
    """

    name: str
    cls: type[Behaviour]
    is_condition: bool

    @cached_property
    def parameters(self) -> type[Section]:
        """The pydantic model that checks its parameters in a mission file."""
        cls = self.cls
        fields = (
            annotated_attributes(cls, Leaf, _TAKEN) if issubclass(cls, Leaf) else _arguments(cls)
        )
        return create_model(self.cls.__name__, __base__=Section, **fields)

    @property
    def description(self) -> str:
        """The first paragraph of the class's own docstring."""
        return " ".join((vars(self.cls).get("__doc__") or "").split("\n\n")[0].split())

    @property
    def needs(self) -> tuple[str, ...]:
        """The kinds of sensor or part that it cannot do without."""
        return getattr(self.cls, "needs", ())

    @cached_property
    def drives(self) -> bool:
        """Whether it uses the wheels: the class's `drives`, or else if its code calls `drive`."""
        if (declared := getattr(self.cls, "drives", None)) is not None:
            return bool(declared)
        own = [cls for cls in self.cls.__mro__ if cls not in Action.__mro__]
        code = [f.__code__ for cls in own for f in vars(cls).values() if inspect.isfunction(f)]
        return not self.is_condition and any(map(_asks_for_motion, code))

    @cached_property
    def _takes_name(self) -> bool:
        return "name" in inspect.signature(self.cls).parameters

    def make(self, parameters: dict[str, Any]) -> Behaviour:
        """A new node of this kind, from parameters that have been checked."""
        arguments = {} if issubclass(self.cls, Leaf) else dict(parameters)
        if self._takes_name:
            arguments["name"] = self.name
        leaf = self.cls(**arguments)
        if not hasattr(leaf, "parent"):
            raise BehaviourError(self.cls, "its __init__ must call super().__init__()")
        if isinstance(leaf, Leaf):
            vars(leaf).update(parameters, parameters=parameters)
        leaf.name = self.name
        return leaf


LEAVES = Registry[LeafKind]("behaviour", "trundle.behaviours.*", "trundle.apps.*.behaviours")


def action(cls: Kind) -> Kind:
    """Let missions use this class as an action, by its name in snake case."""
    return _register(cls, is_condition=False, wrong_base=Condition)


def condition(cls: Kind) -> Kind:
    """Let missions use this class as a condition, by its name in snake case."""
    return _register(cls, is_condition=True, wrong_base=Action)


def _register(cls: Kind, is_condition: bool, wrong_base: type) -> Kind:
    if not (isinstance(cls, type) and issubclass(cls, Behaviour)) or issubclass(cls, wrong_base):
        base = "Condition" if is_condition else "Action"
        raise TypeError(f"this needs a subclass of trundle.{base}, or a py_trees behaviour")
    expect_subclass(cls, Behaviour)
    kind = LeafKind(snake_case(cls.__name__), cls, is_condition)
    if kind.name in _RESERVED:
        raise BehaviourError(cls, f"'{kind.name}' is a word of the mission language")
    if not is_shipped(cls.__module__):  # Trundle's own are left until they are used
        check_defaults(kind.parameters)
    LEAVES.add(kind.name, kind, cls.__module__)
    return cls


def _asks_for_motion(code: CodeType) -> bool:
    """Whether bytecode uses the name `drive`.

    `profile.drive` does not count: it only describes the wheels.
    """
    return any(
        step.argval == "drive" and step.opcode in dis.hasname and of.argval != "profile"
        for of, step in pairwise(dis.get_instructions(code))
    )


def _arguments(cls: type[Behaviour]) -> dict[str, Any]:
    hints, fields = get_type_hints(cls.__init__, include_extras=True), {}
    for name, argument in inspect.signature(cls).parameters.items():
        if name != "name" and argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
            default = ... if argument.default is argument.empty else argument.default
            by_default = Any if default in (..., None) else type(default)
            fields[name] = (hints.get(name, by_default), default)
    return fields
