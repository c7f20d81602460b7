"""Things that an app adds to worlds: their keys in a world file, and how they are simulated."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.registry import Registry, expect_subclass, snake_case

if TYPE_CHECKING:
    from trundle.sim.body import Body
    from trundle.sim.world import World

FEATURES = Registry[type["Feature"]]("feature of a world", "trundle.apps.*.world")

Kind = TypeVar("Kind", bound=type["Feature"])


class Props(ABC):
    """A feature's loose objects during one run.

    The lidar and the camera see them as spheres on the floor, and the robot passes through them.
    """

    spheres: Array  # rows of x, y and radius, in the world's frame
    colour: tuple[float, float, float]  # BGR

    @abstractmethod
    def step(self, body: "Body") -> None:
        """Update the objects. It is called in each tick in which the robot has moved."""


class Feature(ABC):
    """An app's objects as one world describes them.

    It is in `World.features` under the class's name in snake case.
    """

    keys: ClassVar[dict[str, Any]] = {}  # those that it adds to a world file, with their types
    room_keys: ClassVar[dict[str, Any]] = {}  # and to each of its rooms

    @classmethod
    @abstractmethod
    def drawn(cls, file: Any, frame: Pose) -> Self | None:
        """The feature as a world file gives it, or None if the file has none of it.

        `frame` is the pose of the file's coordinate frame in the world.
        """

    @classmethod
    @abstractmethod
    def strewn(cls, world: "World", count: int, robot_radius: float, seed: int) -> Self:
        """The feature with `count` objects placed at random, for a mission's `strew`.

        Raises ValueError, with the cause, if they do not fit.
        """

    @abstractmethod
    def mistakes(
        self, world: "World", robot_radius: float
    ) -> Iterator[tuple[tuple[str | int, ...], str]]:
        """The path to each item of the file that is wrong, and the cause."""

    @abstractmethod
    def props(self, world: "World", robot_radius: float, rng: np.random.Generator) -> Props:
        """The feature's loose objects as they are at the start of a run."""


def feature(cls: Kind) -> Kind:
    """Register a `Feature`, by its name in snake case."""
    expect_subclass(cls, Feature)
    FEATURES.add(snake_case(cls.__name__), cls, cls.__module__)
    return cls
