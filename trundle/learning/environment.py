"""The obstacle courses as Gymnasium environments. Importing this registers `trundle/Avoid-v0`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Discrete, Space
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from trundle.control.avoidance import observation
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile, load_profile
from trundle.learning.arena import Arena
from trundle.learning.courses import Course, check_level, make_course

Info = dict[str, Any]
Robot = Profile | str | Path


class AvoidEnv(gymnasium.Env[Array, int]):
    """An environment of one robot. An episode terminates at the goal or at a touch.

    `info` says which, under `arrived` and `collided`.
    """

    def __init__(self, level: str = "easy", robot: Robot = "vacuum") -> None:
        self._level, self._profile = check_level(level), _profile_of(robot)
        self.observation_space, self.action_space = _spaces()

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Array, Info]:
        super().reset(seed=seed)
        course = make_course(self._level, self._profile, self.np_random)
        self._arena = Arena(self._profile, [course], self.np_random)
        return self._arena.observe()[0], {}

    def step(self, action: int) -> tuple[Array, float, bool, bool, Info]:
        reward, arrived, collided, timed_out = (
            part.item() for part in self._arena.step(np.array([action]))
        )
        info = {"arrived": arrived, "collided": collided}
        return self._arena.observe()[0], reward, arrived or collided, timed_out, info


class AvoidVectorEnv(VectorEnv[Array, Array, Array]):
    """A vector environment of many robots, which are stepped by one set of kernels.

    Each episode's level is drawn from `levels`, which may be changed at any time. `info["level"]`
    gives each robot's.
    """

    metadata: ClassVar[Info] = {"autoreset_mode": AutoresetMode.NEXT_STEP}  # type: ignore[misc]

    def __init__(
        self, num_envs: int = 1, level: str | Sequence[str] = "easy", robot: Robot = "vacuum"
    ) -> None:
        self.num_envs, self._profile = num_envs, _profile_of(robot)
        self.levels = [check_level(name) for name in ([level] if isinstance(level, str) else level)]
        self.single_observation_space, self.single_action_space = _spaces()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._level_of = np.empty(num_envs, object)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Array, Info]:
        super().reset(seed=seed)
        courses = [self._course_for(robot) for robot in range(self.num_envs)]
        self._arena = Arena(self._profile, courses, self.np_random)
        self._ended = np.zeros(self.num_envs, bool)
        return self._arena.observe(), {}

    def step(self, actions: Array) -> tuple[Array, Array, Array, Array, Info]:
        step = self._arena.step(np.asarray(actions))
        for robot in np.flatnonzero(self._ended).tolist():
            self._arena.begin(robot, self._course_for(robot))
            for part in step:
                part[robot] = 0
        self._ended = step.ended
        info = {"arrived": step.arrived, "collided": step.collided, "level": self._level_of.copy()}
        return (
            self._arena.observe(),
            step.rewards,
            step.arrived | step.collided,
            step.timed_out,
            info,
        )

    def _course_for(self, robot: int) -> Course:
        self._level_of[robot] = level = self.levels[self.np_random.integers(len(self.levels))]
        return make_course(level, self._profile, self.np_random)


def _spaces() -> tuple[Box, Space[Any]]:
    return Box(-1.0, 1.0, (observation.SIZE,), np.float32), Discrete(len(observation.ACTIONS))


def _profile_of(robot: Robot) -> Profile:
    return robot if isinstance(robot, Profile) else load_profile(robot)


gymnasium.register(
    "trundle/Avoid-v0",
    entry_point=f"{__name__}:AvoidEnv",
    vector_entry_point=f"{__name__}:AvoidVectorEnv",
)
