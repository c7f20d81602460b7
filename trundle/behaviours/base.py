"""The base classes of actions and conditions."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, TypeVar

from py_trees.behaviour import Behaviour
from py_trees.blackboard import Client
from py_trees.common import Access, Status

from trundle.behaviours.robot import Robot
from trundle.control.keys import VelocityRequest
from trundle.core.errors import BehaviourError, unknown
from trundle.core.geometry import Twist
from trundle.core.jobs import Job
from trundle.hardware.backend import as_plain
from trundle.hardware.profile import Profile
from trundle.perception.obstacles import Obstacle

# Looked up once: finding a member of an enum takes longer than most conditions do.
RUNNING, SUCCESS, FAILURE, INVALID = Status.RUNNING, Status.SUCCESS, Status.FAILURE, Status.INVALID

Value = TypeVar("Value")


class Leaf(Behaviour):
    """The base of actions and conditions.

    A subclass's annotated class attributes are its parameters in mission files. `needs` lists the
    kinds of sensor that it cannot do without; "lidar or sonar" takes either. `reads` and `writes`
    list the keys that it uses through `self.blackboard`, and a run starts the modules behind those
    that it reads. Missions are checked against all three.
    """

    needs: ClassVar[tuple[str, ...]] = ()
    reads: ClassVar[tuple[str, ...]] = ()
    writes: ClassVar[tuple[str, ...]] = ()
    robot: Robot
    blackboard: Client

    def __init__(self) -> None:
        super().__init__(type(self).__name__)
        self.parameters: dict[str, Any] = {}

    def validate_robot(self, profile: Profile) -> str | None:
        """What is wrong with its parameters on this robot, if anything."""
        return None

    def validate_home(self, robot: Robot) -> str | None:
        """What is wrong with its parameters in the home remembered at the start, if anything."""
        return None

    def start_job(self, work: Callable[[], Value]) -> Job[Value]:
        """Have slow work done outside the tick. It must use only what it was handed.

        The job is `done()` on the same tick in every simulated run and in every replay.
        """
        return self.robot.jobs.submit(work)

    def setup(self, **context: Any) -> None:
        self.robot = context["robot"]
        self.blackboard = self.attach_blackboard_client()
        for key in (*self.reads, *self.writes):
            self.blackboard.register_key(key, Access.WRITE if key in self.writes else Access.READ)


class Action(Leaf):
    """A leaf that takes time.

    It is started afresh after an interruption, so progress that must last belongs on the
    blackboard.
    """

    def start(self) -> None:
        """Prepare to run. Called before the first step, and again after an interruption."""

    @abstractmethod
    def step(self) -> Status:
        """Do one tick's work. Return `drive`, `stand`, `succeed` or `fail`."""

    def drive(
        self,
        linear: float = 0.0,
        angular: float = 0.0,
        *,
        brush: bool = False,
        touching: Obstacle | None = None,
    ) -> Status:
        """Request this velocity for this tick, in m/s and rad/s, and keep running.

        `touching` asks the guard to let it creep into whatever lies within that disc of the map.
        """
        velocity = Twist(float(linear), float(angular))
        self.robot.request = VelocityRequest(velocity, bool(brush), touching=touching)
        return RUNNING

    def actuate(self, kind: str, setpoint: object) -> None:
        """Give the actuator of that kind a new setpoint."""
        if kind not in (setpoints := self.robot.actuators):
            raise ValueError(unknown("actuator", kind, setpoints))
        self.robot.actuators = {**setpoints, kind: as_plain(setpoint, kind)}

    def stand(self, message: str) -> Status:
        """Request no motion, and keep running with that feedback message."""
        self.feedback_message = message
        return RUNNING

    def succeed(self, message: str = "done") -> Status:
        """End in success, with that feedback message."""
        self.feedback_message = message
        return SUCCESS

    def fail(self, reason: str) -> Status:
        """End in failure, with the reason as the feedback message."""
        self.feedback_message = reason
        return FAILURE

    def initialise(self) -> None:
        self.feedback_message = "started"
        self.start()

    def update(self) -> Status:
        status = self.step()
        if status not in (RUNNING, SUCCESS, FAILURE):
            cause = f"step() gave {status!r}; return self.drive(), stand(), succeed() or fail()"
            raise BehaviourError(type(self), cause)
        return status


class Condition(Leaf):
    """A leaf that answers true or false within the tick, and moves nothing."""

    @abstractmethod
    def holds(self) -> bool:
        """Whether the condition is true now. It must change nothing."""

    def implies(self, other: "Condition") -> bool:
        """Whether `other` must hold when this does. It lets dead branches be found."""
        return type(other) is type(self) and other.parameters == self.parameters

    def tick(self) -> Iterator[Behaviour]:
        """Evaluate the condition afresh. It has nothing to initialise or terminate."""
        self.status = self.update()
        yield self

    def update(self) -> Status:
        holds: bool | None = self.holds()
        if holds is None or (holds is not False and getattr(holds, "size", 1) != 1):
            given = "None" if holds is None else "an array"
            raise BehaviourError(type(self), f"holds() gave {given}; return True or False")
        self.feedback_message = "true" if holds else "false"
        return SUCCESS if holds else FAILURE


def must_turn_on_the_spot(profile: Profile) -> str | None:
    """The error message for a robot that cannot turn on the spot, or None; for `validate_robot`."""
    can = profile.drive.turns_on_the_spot
    return None if can else f"'{profile.robot}' cannot turn on the spot; use go_to, arc and move"
