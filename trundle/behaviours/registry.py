"""The behaviours that missions can name, with the parameters that each takes."""

import dis
import inspect
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from types import CodeType
from typing import Any, ClassVar, TypeVar, get_origin, get_type_hints

from py_trees.behaviour import Behaviour
from py_trees.behaviours import Dummy
from pydantic import ValidationError, create_model

from trundle.behaviours.base import Action, Condition, Leaf
from trundle.core.errors import BehaviourError
from trundle.core.formats.schema import Section

Kind = TypeVar("Kind", bound=type[Behaviour])

_TAKEN = {*dir(Action), *vars(Dummy("any")), "robot", "blackboard", "parameters"}


@dataclass(frozen=True)
class LeafKind:
    """One of Trundle's leaves, or any py_trees behaviour, whose constructor then gives the
    parameters."""

    name: str
    cls: type[Behaviour]
    is_condition: bool

    @cached_property
    def parameters(self) -> type[Section]:
        fields = _attributes(self.cls) if issubclass(self.cls, Leaf) else _arguments(self.cls)
        return create_model(self.cls.__name__, __base__=Section, **fields)

    @property
    def description(self) -> str:
        """The first paragraph of the class's own docstring."""
        return " ".join((vars(self.cls).get("__doc__") or "").split("\n\n")[0].split())

    @property
    def needs(self) -> tuple[str, ...]:
        return getattr(self.cls, "needs", ())

    @cached_property
    def drives(self) -> bool:
        """What the class says in `drives`, or else whether its code asks for motion."""
        if (declared := getattr(self.cls, "drives", None)) is not None:
            return bool(declared)
        own = [cls for cls in self.cls.__mro__ if cls not in Action.__mro__]
        code = [f.__code__ for cls in own for f in vars(cls).values() if inspect.isfunction(f)]
        return not self.is_condition and any(map(_asks_for_motion, code))

    @cached_property
    def _takes_name(self) -> bool:
        return "name" in inspect.signature(self.cls).parameters

    def make(self, parameters: dict[str, Any]) -> Behaviour:
        """From parameters that have been checked."""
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


LEAVES: dict[str, LeafKind] = {}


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
    if inspect.isabstract(cls):
        raise TypeError(f"{cls.__name__} needs a method {min(cls.__abstractmethods__)}()")
    kind = LeafKind(snake_case(cls.__name__), cls, is_condition)
    if not cls.__module__.startswith("trundle."):  # Trundle's own are left until they are used
        _inspect(kind)
    elif kind.name in LEAVES:
        raise TypeError(f"two of Trundle's behaviours are called '{kind.name}'")
    LEAVES[kind.name] = kind
    return cls


def _inspect(kind: LeafKind) -> None:
    """Tell what is wrong with a class now, while the error can point at its line."""
    for declaration in ("needs", "reads", "writes"):
        if isinstance(name := getattr(kind.cls, declaration, ()), str):
            raise TypeError(f'{declaration} is a tuple, so write {declaration} = ("{name}",)')
    try:
        kind.parameters.model_validate({})
    except ValidationError as error:
        for part in error.errors():
            if part["type"] != "missing":
                cause = part["msg"].removeprefix("Value error, ")
                raise TypeError(f"the default of '{part['loc'][0]}': {cause}") from None


def _asks_for_motion(code: CodeType) -> bool:
    """`profile.drive` only describes the wheels."""
    return any(
        step.argval in ("drive", "request")
        and step.opcode in dis.hasname
        and of.argval != "profile"
        for of, step in pairwise(dis.get_instructions(code))
    )


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def _attributes(cls: type[Leaf]) -> dict[str, Any]:
    hints = get_type_hints(cls, include_extras=True)
    fields = {
        name: (hints[name], getattr(cls, name, ...))
        for parent in cls.__mro__[: cls.__mro__.index(Leaf)]  # a class's own come first
        for name in inspect.get_annotations(parent)
        if get_origin(hints[name]) is not ClassVar and not name.startswith("_")
    }
    if taken := sorted(fields.keys() & _TAKEN):
        raise TypeError(f"{cls.__name__} cannot have a parameter called '{taken[0]}'; rename it")
    return fields


def _arguments(cls: type[Behaviour]) -> dict[str, Any]:
    hints, fields = get_type_hints(cls.__init__, include_extras=True), {}
    for name, argument in inspect.signature(cls).parameters.items():
        if name != "name" and argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
            default = ... if argument.default is argument.empty else argument.default
            by_default = Any if default in (..., None) else type(default)
            fields[name] = (hints.get(name, by_default), default)
    return fields
