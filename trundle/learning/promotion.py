"""Whether a newly trained policy takes the place of the old one."""

from typing import NamedTuple

from trundle.control.avoidance.policy import Policy, load_policy, save_policy
from trundle.core.formats.results import Results, ResultsFolder
from trundle.learning.checkpoints import Checkpoint
from trundle.learning.policy_evaluation import PolicyEvaluation, Scores, evaluation_episodes

POLICY, REPLACED, REJECTED = "policy.npz", "replaced.npz", "rejected.npz"
CURVE, CHECKPOINT = "curve.png", "checkpoint.npz"
TRAINING = Results(
    (POLICY, REPLACED, REJECTED, CURVE, CHECKPOINT),
    rb"^PK.*header.npy",
    slack=3600.0,  # the final evaluation comes after the last checkpoint
    is_lasting=True,
    carried_on=(POLICY, REPLACED, REJECTED),
)
_EPISODES = 300  # the most at each level


class Promotion(NamedTuple):
    """The scores of a new policy and of the old one, if any, on the same courses."""

    new: Scores
    old: Scores | None

    @property
    def is_accepted(self) -> bool:
        """Whether the new policy scores at least as well as the old, or there is no old one."""
        return self.old is None or self.new.score >= self.old.score


def promote(checkpoint: Checkpoint, results: ResultsFolder) -> Promotion:
    """Save the checkpoint's best policy as the folder's policy, unless the old one scores higher.

    Both are evaluated on courses that played no part in the training. The loser is kept too.
    """
    progress, old = checkpoint.progress, results.path / POLICY
    evaluation = PolicyEvaluation(
        progress.profile, "final", evaluation_episodes(progress.hyperparameters, _EPISODES)
    )
    promotion = Promotion(
        evaluation.scores(checkpoint.best),
        evaluation.scores(load_policy(old)) if old.exists() else None,
    )
    provenance = progress.model_dump(by_alias=True, mode="json", exclude={"curve", "stage"})
    policy = Policy(checkpoint.best.layers, provenance | {"marks": promotion.new._asdict()})
    with results.writing() as drafts:
        if promotion.is_accepted and promotion.old:
            save_policy(load_policy(old), drafts / REPLACED)
        save_policy(policy, drafts / (POLICY if promotion.is_accepted else REJECTED))
    return promotion
