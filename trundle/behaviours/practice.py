"""Learning from the run's hand-offs. Training is another process, so this one needs no torch."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.avoidance import PolicyFile
from trundle.behaviours.base import Action
from trundle.behaviours.registry import action
from trundle.control.avoidance.experience import save_experience
from trundle.core.errors import InputError
from trundle.core.formats.files import write_file
from trundle.core.jobs import Job


@action
class Practise(Action):
    """On the dock, train a policy further on this run's hand-offs. Keep it if it is no worse."""

    policy: PolicyFile
    steps: Annotated[int, Field(ge=1)] = 200_000
    needs = ("lidar",)
    reads = ("hand_offs",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._training = ExitStack()

    def start(self) -> None:
        self._job: Job[int] | None = None

    def step(self) -> Status:
        if not self.robot.docked:
            return self.fail("the robot is not on the dock")
        if not self.robot.hand_offs.experience:
            return self.succeed("there are no hand-offs to learn from")
        try:
            self._job = self._job or self._train()
            return (
                self._take_result(self._job.result())
                if self._job.done()
                else self.stand("training")
            )
        except InputError as error:
            return self.fail(str(error))

    def terminate(self, new_status: Status) -> None:
        self._training.close()

    def _train(self) -> Job[int]:
        robot = self.robot
        folder = self._folder = Path(self._training.enter_context(TemporaryDirectory()))
        write_file(folder / "robot.yaml", robot.profile.model_dump_json(exclude_none=True))
        save_experience(robot.hand_offs.experience, folder / "experience.npz")
        options = {
            "--robot": folder / "robot.yaml",
            "--from": self.policy,
            "--experience": folder / "experience.npz",
            "--steps": self.steps,
            "--out": folder,
        }
        command = [
            sys.executable,
            "-Pm",
            "trundle",
            "train",
            *(f"{k}={v}" for k, v in options.items()),
        ]
        with (folder / "said.txt").open("w") as said:
            process = self._training.enter_context(
                subprocess.Popen(command, stdout=said, stderr=said)
            )
        self._training.callback(process.kill)
        return robot.jobs.submit(process.wait)

    def _take_result(self, exit_status: int) -> Status:
        if exit_status:
            said = (self._folder / "said.txt").read_text(errors="replace").strip()
            return self.fail(said.rpartition("\n")[2] or "the training was stopped")
        if (self._folder / "rejected.npz").exists():
            return self.succeed("the old policy scored better, and stays")
        write_file(self.policy, (self._folder / "policy.npz").read_bytes())
        return self.succeed("the new policy scored no worse, and has replaced the old")
