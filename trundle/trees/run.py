"""The tick loop: read, update the modules, tick the tree, guard, write."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType, TracebackType
from typing import Literal, NamedTuple, Self

from py_trees.behaviour import Behaviour
from py_trees.blackboard import Client
from py_trees.common import Status

from trundle.behaviours.base import FAILURE, INVALID, SUCCESS
from trundle.behaviours.robot import Robot
from trundle.control.keys import ControlKeys, OperatorInput, VelocityRequest
from trundle.control.safety.guard import Guard
from trundle.core.blackboard import Namespace
from trundle.core.errors import PLUGIN_ERRORS, BehaviourError, InputError, Place, blame, where_of
from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Twist
from trundle.core.jobs import JobLedger
from trundle.core.module_graph import WiringError
from trundle.core.spool import Spool
from trundle.core.week import WEEK, minute_now
from trundle.hardware.backend import Backend, Command, Readings, RobotStatus
from trundle.hardware.profile import Profile
from trundle.perception.home.markings import Markings
from trundle.perception.home.memory import Memory
from trundle.perception.home.remembering import MEMORY_KEYS, recall
from trundle.perception.idling import IdleFilter
from trundle.perception.pipeline import Perception
from trundle.perception.revisions import enclose, mark, start_from
from trundle.trees.mission import Mission
from trundle.trees.progress import JobProgress
from trundle.trees.resuming import reason_of
from trundle.trees.tree import Tree
from trundle.trees.wiring import (
    RUN_KEYS,
    demands,
    given_keys,
    move_into,
    private_keys,
    standing_keys,
    watches_sensors,
)

SENSOR_PATIENCE = 60.0  # seconds
_NO_REQUEST, _STAND_STILL = VelocityRequest(), Command()


class Outcome(NamedTuple):
    """How a mission has ended, and why."""

    status: Literal["success", "failure", "cancelled", "error"]
    reason: str


class Interrupted(BaseException):
    """Raised by a signal's handler, to break out of a tick that does not end."""


class Run:
    """A mission on one backend. Use it in a `with` block, which stops the motors at its end.

    Any thread may set `stick`, or add a reason to `holds`: the robot stands while there is one.
    """

    def __init__(self, mission: Mission, profile: Profile, backend: Backend) -> None:
        self.mission, self.backend = mission, backend
        self.tree = mission.build()
        self.ledger = JobLedger(backend.jobs)
        self.namespace = Namespace(is_shared=True)
        self.robot = Robot(self.namespace)
        self._own = ControlKeys(self.namespace, "the run", (), RUN_KEYS)
        self._own.jobs, self._actuators = self.ledger, profile.all_actuators
        self.robot.actuators = {one.kind: one.rest for one in self._actuators}
        self._clients: list[Client] = []  # the behaviours' own, for py_trees' blackboard
        self.required_keys: list[str] = []  # beyond what the mission and the guard need
        self.wake_calls, self.stick, self.holds = 0, Twist(), set[str]()
        self.outcome: Outcome | None = None
        self.tick_count, self.tick_seconds = 0, Spool(1)  # idle ticks are not timed
        self.idle_filter: IdleFilter | None = IdleFilter(profile)
        # What the last tick took in, and what came of it:
        self.readings, self.ended_jobs, self.command = Readings(0.0), list[int](), Command()
        self.ticked: dict[Behaviour, Status] = {}
        self.progress = JobProgress(self.robot, backend.jobs)
        self.week_begun_at: int | None = None  # a simulated clock's minute at the start
        self.is_closed = False
        self._ready_at: float | None = None
        try:
            with _told_at(self.tree.origins[self.tree.root].place):
                self.modules = Perception(profile, (), self.ledger, self.namespace)
                self.modules.graph.given |= given_keys(self.tree)
                self.modules.require(standing_keys(profile), "the run")
                self.guard = Guard(self.modules)
            self._set_up(self.tree)
        except InputError:
            self.close("a module or a behaviour could not be set up")
            raise

    def require(self, *keys: str) -> None:
        """Before the first tick: keep these keys written, whether or not the mission reads them."""
        self.modules.require(keys, "the caller")
        self.required_keys += [key for key in keys if key not in self.required_keys]

    def knowing(self, map_: RosMap | Memory | None, markings: Markings | None = None) -> Self:
        """Before the first tick: start from that map, in which the robot is as yet lost."""
        if isinstance(map_, Memory):
            self.require(*MEMORY_KEYS)
            recall(self.robot, map_)
        elif map_:
            start_from(self.robot, map_)
        mark(self.robot, markings or Markings())
        if mistakes := self.tree.validate_home(self.robot):
            self.close("the mission does not suit the home")
            raise InputError(*mistakes)
        return self

    def begin(self, mission: Mission) -> None:
        """Between ticks, drop the mission for another. The robot keeps all that it knows."""
        tree = mission.build()
        self.tree.root.stop(INVALID)
        self._release_clients()
        self.robot.followed = self.robot.room = None
        self.modules.reset()
        enclose(self.robot, None)
        self.mission, self.tree, self.outcome, self._ready_at = mission, tree, None, None
        self._set_up(tree)

    def _set_up(self, tree: Tree) -> None:
        self._start_modules(tree)
        try:
            for node in tree.root.iterate():
                try:
                    node.setup(robot=self.robot)
                except PLUGIN_ERRORS as error:  # a plugin's can raise anything
                    cause = f"'{node.name}' cannot be set up: {blame(error)}"
                    raise InputError.at(tree.origins[node].place, cause) from None
            self._start_modules(tree)  # plain py_trees behaviours may name their keys only now
        finally:
            self._clients = [client for node in tree.nodes for client in node.blackboards]
        self._watches_sensors = watches_sensors(tree, self.modules.graph, self.robot.profile)
        private = private_keys(tree)
        for client in self._clients:
            move_into(self.namespace, client, private)

    def _start_modules(self, tree: Tree) -> None:
        graph = self.modules.graph
        graph.given |= given_keys(tree)
        for node, keys in demands(tree, self.robot.profile):
            with _told_at(tree.origins[node].place):
                self.modules.require(filter(graph.can_supply, keys), f"'{node.name}'")

    def _release_clients(self) -> None:
        while self._clients:
            self._clients.pop().unregister(clear=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.close(f"{kind.__name__}: {error}" if kind else "the run was closed")

    def close(self, reason: str) -> None:
        """Stop the motors and the tree. `reason` is for a run that has no outcome yet."""
        if self.is_closed:
            return
        self.is_closed = True
        try:
            self.backend.close()
        finally:
            self.cancel(reason)
            with suppress(Interrupted):
                self.tree.root.stop(INVALID)
            self.namespace.release()
            self._release_clients()

    @property
    def activity(self) -> str:
        """What the robot is doing, in a few words."""
        if waiting_for := self.robot.waiting_for:
            return f"waiting for {waiting_for}"
        tip, room = self.tree.root.tip(), self.robot.room
        return f"{tip.name if tip else 'starting'}{f' in {room}' if room else ''}"

    def cancel(self, reason: str) -> None:
        """End the run at its next tick. Safe to call from a signal handler or another thread."""
        self.outcome = self.outcome or Outcome("cancelled", reason)

    def hold(self, reason: str) -> None:
        """Add to `holds`, and stop the motors without waiting for a tick."""
        self.holds.add(reason)
        self.backend.interrupt()

    def wake(self) -> None:
        """End a `sleep`. Safe to call from a signal handler or another thread."""
        self.wake_calls += 1

    def tick(self) -> Outcome | None:
        """Do one tick. Returns the outcome once there is one."""
        readings = self._read()
        began, last_command, self.command = time.perf_counter(), self.command, _STAND_STILL
        self.ticked, self.readings, self.ended_jobs = {}, readings, self.ledger.settle()
        robot, own, is_going = self.robot, self._own, False
        own.operator_input = OperatorInput(self.wake_calls, self.stick, bool(self.holds))
        own.path, robot.followed = robot.followed, None
        try:
            readings.round_off()
            if readings.clock is None:
                readings.clock = self._minute_at(readings.time)
            self.modules.update(readings, last_command)
            self._clear_requests()
            if outcome := None if self.outcome else self._give_up() or self._tick_tree():
                self.outcome = outcome
            if self.outcome is None:
                command = self.guard.check(robot.request)
                if self.backend.wants_status:
                    self.backend.tell(self._status())
                self.command, is_going = command, True
        finally:
            self.command = self._with_outputs(self.command, is_going)
            self.backend.write(self.command)
        self.tick_count += 1
        if not readings.idle:
            self.tick_seconds.add(time.perf_counter() - began)
        if outcome:  # judging is slow, so the motors have been stopped first
            self.outcome = outcome._replace(reason=outcome.reason + self.progress.judge())
        return self.outcome

    def _read(self) -> Readings:
        readings, robot = self.backend.read(), self.robot
        if self.idle_filter is None:
            return readings
        (linear, angular), brush, *_ = robot.request
        is_at_work = linear or angular or brush or self._watches_sensors
        may_idle = not (is_at_work or robot.waiting_for or robot.localiser.is_lost)
        return self.idle_filter.thinned(readings, may_idle, robot.unpowered)

    def _clear_requests(self) -> None:
        """A tick in which nothing asks to move means stop; so it does for a buzzer and its like."""
        robot = self.robot
        robot.request = _NO_REQUEST
        for one in self._actuators:
            if not one.holds and robot.actuators[one.kind] != one.rest:
                robot.actuators = {**robot.actuators, one.kind: one.rest}

    def _with_outputs(self, command: Command, is_going: bool) -> Command:
        command = self.robot.power_manager.added_to(command)
        for one in self._actuators:
            is_set = one.holds or is_going
            command = one.commanded(command, self.robot.actuators[one.kind] if is_set else one.rest)
        return command

    def attempt_tick(self) -> Outcome | None:
        """As `tick`, but an exception ends the mission as an `error`."""
        try:
            return self.outcome or self.tick()
        except InputError:
            raise
        except Interrupted as error:
            node = self.tree.node_that_raised(error)
            reason = self.outcome.reason if self.outcome else "stopped by a signal"
            stuck = f"the step '{node.name}'" if node else "the tick"
            self.outcome = Outcome("cancelled", f"{reason}; {stuck} was stuck{where_of(error)}")
            return self.outcome
        except PLUGIN_ERRORS as error:  # most likely a plugin's; the run's files help to find it
            self.outcome = Outcome("error", blame(error))
            return self.outcome

    def _status(self) -> RobotStatus:
        robot, seconds_left = self.robot, self.robot.battery_state.seconds_left
        area, cleaned, to_go = self.progress.latest()
        return RobotStatus(
            self.activity,
            robot.battery,
            seconds_left,
            area,
            cleaned,
            robot.pose,
            robot.velocity,
            to_go,
        )

    def _minute_at(self, seconds: float) -> int:
        begun = self.week_begun_at
        return minute_now() if begun is None else (begun + int(seconds // 60)) % WEEK

    def _give_up(self) -> Outcome | None:
        """The ends that no mission can talk its way out of."""
        robot = self.robot
        if self._ready_at is None or not robot.waiting_for:
            self._ready_at = robot.time
        if robot.time - self._ready_at > SENSOR_PATIENCE:
            return Outcome("failure", f"waited {SENSOR_PATIENCE:g} s for {robot.waiting_for}")
        if robot.is_getting_nowhere:
            return Outcome("failure", "the wheels spin, and the robot is getting nowhere")
        if robot.power_manager.is_cut_off:
            return Outcome("failure", "the battery is flat")
        return None

    def _tick_tree(self) -> Outcome | None:
        if self.robot.waiting_for or self.robot.operator_input.is_held:
            return None  # the mission's time stands still with the robot
        root = self.tree.root
        try:
            for node in root.tick():
                self.ticked[node] = node.status
        except PLUGIN_ERRORS as error:
            if culprit := self.tree.node_that_raised(error):
                self.ticked[culprit], culprit.feedback_message = FAILURE, blame(error)
            raise
        if root.status == INVALID:
            raise BehaviourError(type(root), "update() must return a status")
        if root.status == SUCCESS:
            return Outcome("success", "the mission is complete")
        return Outcome("failure", reason_of(root)) if root.status == FAILURE else None


def is_in_a_run(stack: Iterable[tuple[FrameType, int]]) -> bool:
    """Whether a call stack is within a tick, or within the stopping of a tree at a run's end."""
    codes = [frame.f_code for frame, _ in stack]
    is_stopping = Run.close.__code__ in codes and any(code.co_name == "stop" for code in codes)
    return is_stopping or Run.attempt_tick.__code__ in codes


@contextmanager
def _told_at(place: Place) -> Iterator[None]:
    try:
        yield
    except WiringError as error:
        raise InputError.at(place, str(error)) from None
