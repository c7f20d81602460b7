"""The robot as behaviours see it: typed keys on py_trees' blackboard."""

import itertools
from collections.abc import Mapping
from typing import Generic, NamedTuple, TypeVar

from py_trees.blackboard import Blackboard, Client
from py_trees.common import Access

from trundle.control.avoidance.hand_offs import HandOffs
from trundle.control.following.exact import Series
from trundle.control.following.planned_path import PlannedPath
from trundle.control.safety.guard import VelocityRequest
from trundle.control.safety.power_manager import PowerManager
from trundle.core.geometry import Pose, Twist
from trundle.core.jobs import Jobs
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.beliefs import Beliefs
from trundle.perception.obstacles import Obstacle
from trundle.perception.rooms.room_map import Room

Value = TypeVar("Value")

_run_numbers = itertools.count(1)
_AS_READ = ("clock", "light", "magnetic_field", "image")


class OperatorInput(NamedTuple):
    """What people have asked of the robot, as of one tick."""

    wake_calls: int = 0
    stick: Twist = Twist()  # how someone steers by hand
    is_held: bool = False  # the robot stands, and so does its tree


class Key(Generic[Value]):
    """A declared blackboard key that reads and writes like an attribute."""

    def __init__(self, initial: Value) -> None:
        self.initial = initial

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    # Straight to the storage: a client's checks on every access would cost more than the tree.
    def __get__(self, robot: "Robot", owner: type) -> Value:
        value: Value = robot.storage[robot.paths[self.name]]
        return value

    def __set__(self, robot: "Robot", value: Value) -> None:
        robot.storage[robot.paths[self.name]] = value


class Robot:
    """One run's part of the blackboard, with the beliefs that lie behind it."""

    time = Key(0.0)
    dt = Key(0.0)
    clock = Key(0)  # minutes since Monday began, by the local time
    pose = Key(Pose())
    velocity = Key(Twist())
    battery = Key(0.0)
    docked = Key(False)
    dirt = Key(0.0)
    cliff = Key[float | None](None)
    bump = Key[float | None](None)
    sonars = Key[tuple[float, ...]](())
    light = Key[tuple[float, ...]](())
    volts = Key[Mapping[str, float]]({})
    magnetic_field = Key[tuple[float, float, float] | None](None)
    image = Key[Array | None](None)
    rooms = Key[tuple[Room, ...]](())
    room = Key[Room | None](None)
    journey = Key[PlannedPath | None](None)  # the route that the last tick drove
    obstacle = Key[Obstacle | None](None)  # the last that was found in its way
    request = Key(VelocityRequest())
    tone = Key(0.0)  # what the buzzer sounds during this tick, in Hz
    veto = Key[str | None](None)

    def __init__(self, profile: Profile, jobs: Jobs) -> None:
        self.profile, self.jobs = profile, jobs
        self.beliefs, self.hand_offs = Beliefs(profile, jobs), HandOffs()
        self.power_manager = PowerManager(self.beliefs)
        self.operator_input, self.moves = OperatorInput(), Series()
        self.driving: PlannedPath | None = None  # in this tick
        self.storage = Blackboard.storage
        self.namespace = f"/run{next(_run_numbers)}/"
        self.paths = {name: self.namespace + name for name in KEYS}
        self._listed: tuple[list[str], dict[str, str]] = [], {}
        client = Client(name=profile.robot, namespace=self.namespace.rstrip("/"))
        self._clients = [client]
        for name, key in KEYS.items():
            client.register_key(name, Access.WRITE)
            client.set(name, key.initial)

    def begin_tick(self) -> None:
        """Publish the beliefs, and clear the wish: a tick in which nothing asks to move stops."""
        beliefs = self.beliefs
        self.time, self.dt = beliefs.time, beliefs.time - self.time
        self.pose, self.velocity = beliefs.filter.pose, beliefs.filter.velocity
        self.battery, self.docked = beliefs.battery.charge, beliefs.battery.on_charger
        self.cliff, self.bump, self.dirt = (
            beliefs.hazards.cliff.bearing,
            beliefs.hazards.bump.bearing,
            beliefs.dirt.reading,
        )
        self.sonars, self.volts = beliefs.echoes.ranges, beliefs.battery.volts
        for name in _AS_READ:
            if (reading := getattr(beliefs.readings, name)) is not None:
                setattr(self, name, reading)
        self.rooms = beliefs.rooms.rooms if beliefs.rooms else ()
        self.journey, self.driving = self.driving, None
        self.request, self.tone = VelocityRequest(), 0.0
        self.power_manager.is_asleep = False

    def adopt(self, client: Client) -> None:
        """Point a behaviour's keys into this run's namespace, so that runs do not share them."""
        for access, keys in (
            (Access.READ, client.read),
            (Access.WRITE, client.write | client.exclusive),
        ):
            for key in sorted(keys):
                shared = client.remappings[key]
                own = self.namespace + shared.lstrip("/")
                if shared in Blackboard.storage:  # set by the behaviour's constructor
                    Blackboard.storage.setdefault(own, Blackboard.storage[shared])
                client.unregister_key(key, clear=True)
                client.register_key(key, access, remap_to=own)
        self._clients.append(client)

    def forget_tree(self) -> None:
        """Let go of all that the behaviours have left."""
        self.driving = self.room = None
        self.beliefs.cleaning_job.put_down()
        self.beliefs.enclose(None)
        while len(self._clients) > 1:
            self._clients.pop().unregister(clear=True)

    def blackboard(self) -> dict[str, object]:
        """Every key of this run, the behaviours' own included."""
        storage, prefix = self.storage, self.namespace
        if (paths := list(storage)) != self._listed[0]:
            own = {path[len(prefix) :]: path for path in paths if path.startswith(prefix)}
            self._listed = paths, own
        return {name: storage[path] for name, path in self._listed[1].items()}

    def release(self) -> None:
        """Give the namespace back; py_trees keeps one blackboard for the whole process."""
        self.storage = {path: getattr(self, name) for name, path in self.paths.items()}
        while self._clients:
            self._clients.pop().unregister(clear=True)


KEYS = {name: key for name, key in vars(Robot).items() if isinstance(key, Key)}
