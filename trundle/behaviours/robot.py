"""The robot as behaviours see it: typed keys on py_trees' blackboard."""

import itertools
from typing import Generic, TypeVar

from py_trees.blackboard import Blackboard, Client
from py_trees.common import Access

from trundle.control.guard import Wish
from trundle.geometry import Pose, Twist
from trundle.hardware.profile import Profile
from trundle.jobs import Jobs
from trundle.perception.beliefs import Beliefs
from trundle.perception.rooms import Room

Value = TypeVar("Value")

_run_numbers = itertools.count(1)


class Key(Generic[Value]):
    """A declared blackboard key that reads and writes like an attribute."""

    def __init__(self, initial: Value) -> None:
        self.initial = initial

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    # Straight to the storage: a client's checks on every access would cost more than the tree.
    def __get__(self, robot: "Robot", owner: type) -> Value:
        value: Value = Blackboard.storage[robot.namespace + self.name]
        return value

    def __set__(self, robot: "Robot", value: Value) -> None:
        Blackboard.storage[robot.namespace + self.name] = value


class Robot:
    """One run's part of the blackboard, with the beliefs that lie behind it."""

    time = Key(0.0)
    dt = Key(0.0)
    pose = Key(Pose())
    velocity = Key(Twist())
    battery = Key(0.0)
    docked = Key(False)
    dirt = Key(0.0)
    cliff = Key[float | None](None)
    bump = Key[float | None](None)
    room = Key[Room | None](None)
    wish = Key(Wish())
    veto = Key[str | None](None)

    def __init__(self, profile: Profile, jobs: Jobs) -> None:
        self.profile, self.jobs = profile, jobs
        self.beliefs = Beliefs(profile)
        self.namespace = f"/run{next(_run_numbers)}/"
        self._client = Client(name=profile.robot, namespace=self.namespace.rstrip("/"))
        for name, key in vars(Robot).items():
            if isinstance(key, Key):
                self._client.register_key(name, Access.WRITE)
                self._client.set(name, key.initial)

    def begin_tick(self) -> None:
        """Publish the beliefs, and clear the wish: a tick in which nothing asks to move stops."""
        beliefs = self.beliefs
        self.time, self.dt = beliefs.time, beliefs.time - self.time
        self.pose, self.velocity = beliefs.filter.pose, beliefs.filter.velocity
        self.battery, self.docked = beliefs.battery.charge, beliefs.battery.on_charger
        self.cliff, self.bump, self.dirt = beliefs.hazards.cliff, beliefs.hazards.bump, beliefs.dirt
        self.wish = Wish()

    def release(self) -> None:
        """Give the namespace back; py_trees keeps one blackboard for the whole process."""
        self._client.unregister(clear=True)
