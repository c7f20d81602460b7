"""What `trundle train MISSION` can learn. Apps register their own."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from trundle.core.registry import Registry


class TrainingRequest(NamedTuple):
    """The command's arguments. `flags` are those that tune the learning, None where not given."""

    mission: str
    robot: str | None
    world: str | None
    given_map: Path | None
    richness: Path | None
    flags: dict[str, str | None]
    out: Path


# Each learns, writes its files, and returns what to tell the user.
TRAINERS = Registry[Callable[[TrainingRequest], str]]("trainer", "trundle.apps.*.training")
