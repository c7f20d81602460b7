"""Whether a newly trained policy takes the place of the old one."""

from pathlib import Path
from typing import NamedTuple

from trundle.control.avoidance.policy import Policy, load_policy, save_policy
from trundle.learning.checkpoints import Checkpoint
from trundle.learning.exams import Exam, Marks, exam_episodes

POLICY, REPLACED, REJECTED = "policy.npz", "replaced.npz", "rejected.npz"
_EPISODES = 300


class Succession(NamedTuple):
    new: Marks
    old: Marks | None

    @property
    def is_accepted(self) -> bool:
        return self.old is None or self.new.score >= self.old.score


def settle_succession(checkpoint: Checkpoint, folder: Path) -> Succession:
    """Both sit an exam that played no part in the training. The loser of the two is kept too."""
    progress, old = checkpoint.progress, folder / POLICY
    exam = Exam(progress.profile, "final", exam_episodes(progress.recipe, _EPISODES))
    succession = Succession(
        exam.marks(checkpoint.best), exam.marks(load_policy(old)) if old.exists() else None
    )
    recipe = progress.model_dump(mode="json", exclude={"curve", "stage"})
    policy = Policy(checkpoint.best.layers, recipe | {"marks": succession.new._asdict()})
    if succession.is_accepted and succession.old:
        save_policy(load_policy(old), folder / REPLACED)
    save_policy(policy, folder / (POLICY if succession.is_accepted else REJECTED))
    return succession
