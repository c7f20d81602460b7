"""Checkpoints: the state of a training as plain data, and its file."""

from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ConfigDict, Field, ValidationError

from trundle.control.avoidance.policy import Policy
from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import load_archive, save_archive
from trundle.core.formats.schema import Section
from trundle.hardware.profile import Profile
from trundle.learning.hyperparameters import Hyperparameters
from trundle.learning.policy_evaluation import Scores


class Progress(Section):
    """A training's settings and how far it has got. `curve` has each evaluation's step, scores."""

    model_config = ConfigDict(populate_by_name=True)

    hyperparameters: Hyperparameters = Field(alias="recipe")  # as format 1 stores it
    profile: Profile
    continued: bool = False  # from a policy that was trained before
    steps: int = Field(default=0, ge=0)
    stage: int = Field(default=0, ge=0)
    seconds: float = 0.0
    curve: list[tuple[int, Scores]] = Field(default=[])

    @property
    def is_midway(self) -> bool:
        """Whether the training has begun and still has steps to go."""
        return 0 < self.steps < self.hyperparameters.steps


@dataclass(frozen=True)
class Checkpoint:
    """What a training resumes from: its progress, and its latest and best policies.

    The replay memory is left out: it is large, and soon refilled.
    """

    progress: Progress
    latest: Policy = field(repr=False)
    best: Policy = field(repr=False)


def save_checkpoint(checkpoint: Checkpoint, path: Path) -> None:
    """Write the progress and both policies to one archive."""
    arrays = checkpoint.latest.arrays("latest_") | checkpoint.best.arrays("best_")
    save_archive(
        path, "checkpoint", checkpoint.progress.model_dump(by_alias=True, mode="json"), arrays
    )


def load_checkpoint(path: Path) -> Checkpoint:
    """Read a checkpoint's archive. Raises InputError if it is damaged."""
    header, arrays = load_archive(path, "checkpoint")
    try:
        progress = Progress.model_validate(header)
    except ValidationError:
        raise InputError.at(Place(str(path)), "is damaged: its header is incomplete") from None
    return Checkpoint(
        progress, *(Policy.from_arrays(arrays, path, p) for p in ("latest_", "best_"))
    )
