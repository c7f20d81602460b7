"""What an action and a condition are, and how they get their names in mission files."""

import inspect
import re
from abc import abstractmethod
from functools import cache
from typing import Any, ClassVar, TypeVar, get_origin, get_type_hints

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import create_model

from trundle.behaviours.robot import Robot
from trundle.control.guard import Wish
from trundle.formats.schema import Section
from trundle.geometry import Twist


class Leaf(Behaviour):
    """A subclass's annotated class attributes are its parameters in mission files."""

    robot: Robot

    def __init__(self, **parameters: object) -> None:
        super().__init__(mission_name(type(self)))
        vars(self).update(parameters_of(type(self)).model_validate(parameters))

    def setup(self, **context: Any) -> None:
        self.robot = context["robot"]


class Action(Leaf):
    """Something that takes time. It is started afresh after an interruption, so progress that
    must last belongs in the robot's beliefs."""

    def start(self) -> None:
        """Called before the first step."""

    @abstractmethod
    def step(self) -> Status:
        """Called once a tick. Return `drive`, `stand`, `succeed` or `fail`."""

    def drive(self, linear: float = 0.0, angular: float = 0.0, *, brush: bool = False) -> Status:
        """Ask for this motion during this tick, and go on."""
        self.robot.wish = Wish(Twist(linear, angular), brush)
        return Status.RUNNING

    def stand(self, message: str) -> Status:
        """Ask for nothing, and go on."""
        self.feedback_message = message
        return Status.RUNNING

    def succeed(self, message: str = "done") -> Status:
        self.feedback_message = message
        return Status.SUCCESS

    def fail(self, reason: str) -> Status:
        self.feedback_message = reason
        return Status.FAILURE

    def initialise(self) -> None:
        self.feedback_message = "started"
        self.start()

    def update(self) -> Status:
        status = self.step()
        if status not in (Status.RUNNING, Status.SUCCESS, Status.FAILURE):
            raise TypeError(
                f"{type(self).__name__}.step() returned {status!r}; "
                "return self.drive(), self.stand(), self.succeed() or self.fail()"
            )
        return status


class Condition(Leaf):
    """A question that is answered within the tick and moves nothing."""

    @abstractmethod
    def holds(self) -> bool: ...

    def update(self) -> Status:
        holds = self.holds()
        self.feedback_message = "true" if holds else "false"
        return Status.SUCCESS if holds else Status.FAILURE


LEAVES: dict[str, type[Leaf]] = {}
AnAction = TypeVar("AnAction", bound=Action)
ACondition = TypeVar("ACondition", bound=Condition)


def action(kind: type[AnAction]) -> type[AnAction]:
    """Let missions use this action, by its class name in snake case."""
    LEAVES[mission_name(kind)] = kind
    return kind


def condition(kind: type[ACondition]) -> type[ACondition]:
    """Let missions use this condition, by its class name in snake case."""
    LEAVES[mission_name(kind)] = kind
    return kind


def mission_name(kind: type) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", kind.__name__).lower()


@cache
def parameters_of(kind: type[Leaf]) -> type[Section]:
    hints = get_type_hints(kind, include_extras=True)
    fields: dict[str, Any] = {
        name: (hints[name], getattr(kind, name, ...))
        for parent in reversed(kind.__mro__[: kind.__mro__.index(Leaf)])
        for name in inspect.get_annotations(parent)
        if get_origin(hints[name]) is not ClassVar
    }
    return create_model(kind.__name__, __base__=Section, **fields)
