import numpy as np
import pytest
import torch

from tests.support import VACUUM
from trundle.control.avoidance import observation
from trundle.control.avoidance.experience import Stretch
from trundle.control.avoidance.policy import SHIPPED_POLICY, load_policy, save_policy
from trundle.core.formats.results import ResultsFolder
from trundle.learning.hindsight import transitions_of
from trundle.learning.hyperparameters import Hyperparameters
from trundle.learning.learner import Learner, Network, untrained_policy
from trundle.learning.policy_evaluation import PolicyEvaluation
from trundle.learning.promotion import TRAINING, promote
from trundle.learning.replay import Moves, Transitions, look_ahead
from trundle.learning.training import Curriculum, first_checkpoint

SHIPPED = load_policy(SHIPPED_POLICY)


def test_numpy_gives_what_torch_does():
    seen = np.random.default_rng(0).uniform(-1, 1, (20, observation.SIZE)).astype(np.float32)
    by_torch = Network(SHIPPED)(torch.from_numpy(seen)).detach().numpy()
    assert SHIPPED.values(seen) == pytest.approx(by_torch, abs=1e-4)


@pytest.mark.slow
def test_the_shipped_policy_passes_a_short_exam():
    scores = PolicyEvaluation(VACUUM, "final", 20).scores(SHIPPED)
    assert min(scores.success.values()) >= 0.85
    assert SHIPPED.provenance["recipe"] == Hyperparameters().model_dump(mode="json")


@pytest.mark.slow
def test_worth_flows_back_from_a_later_reward():
    """Action 3 leads from one state to another, in which action 5 earns 1."""
    first, second = np.eye(2, observation.SIZE, dtype=np.float32)
    actions = np.tile(np.arange(len(observation.ACTIONS)), 2)
    is_first = np.arange(len(actions)) < len(observation.ACTIONS)
    batch = Transitions(
        np.where(is_first[:, None], first, second),
        actions,
        1.0 * (~is_first & (actions == 5)),
        0.9 * (is_first & (actions == 3)),
        np.tile(second, (len(actions), 1)),
    )
    learner = Learner(untrained_policy([16], np.random.default_rng(0)))
    for _ in range(600):
        learner.learn(batch, 0.01)
    assert learner.network.export().values(first) == pytest.approx(0.9 * np.eye(10)[3], abs=0.05)


def test_returns_stop_where_an_episode_does():
    """One robot goes on, one collides at its second move, and one runs out of time there."""
    no, ones = np.zeros(3, bool), np.ones(3)
    moves = [Moves(ones, ones, ones, np.full(3, n), no, no) for n in (1, 2, 3)]
    moves[1] = moves[1]._replace(terminated=np.arange(3) == 1, ended=np.arange(3) > 0)
    transitions = look_ahead(moves, 0.5)
    assert transitions.returns.tolist() == [1.75, 1.5, 1.5]
    assert transitions.discounts.tolist() == [0.125, 0, 0.25]
    assert transitions.seen_later.tolist() == [3, 2, 2]


def test_the_curriculum_moves_on_only_when_a_level_is_passed():
    curriculum = Curriculum()
    for episode in range(400):
        curriculum.note("easy", arrived=episode % 2 == 0)
    assert set(curriculum.mix) == {"easy"}
    for _ in range(200):
        curriculum.note("easy", arrived=True)
    assert set(curriculum.mix) == {"easy", "medium"}


def test_hindsight_rewards_the_way_round_and_drops_what_was_vetoed():
    wall = np.column_stack([np.full(41, 3.0), np.linspace(-8, 2, 41)])

    def returns(heading, vetoed=()):
        places = np.outer(np.arange(4), heading) * 0.3
        stretch = Stretch(
            np.zeros((4, observation.SIZE)), np.ones(4, int), places, np.tile((6.0, -3.0), (4, 1)),
            np.ones(4), np.isin(np.arange(4), vetoed), wall,
        )  # fmt: skip
        return transitions_of([stretch], 0.9).returns

    assert returns((0.6, 0.8))[0] > 0 > returns((0.6, -0.8))[0]
    assert len(returns((1, 0), vetoed=[1])) == 2


@pytest.mark.slow
def test_a_policy_is_replaced_only_by_one_that_is_no_worse(tmp_path):
    untrained = first_checkpoint(VACUUM, Hyperparameters(steps=1))
    trained = first_checkpoint(VACUUM, Hyperparameters(steps=1), SHIPPED)
    with ResultsFolder(tmp_path, TRAINING) as results:
        with results.writing() as drafts:
            save_policy(untrained.best, drafts / "policy.npz")
        before = (tmp_path / "policy.npz").read_bytes()
        assert promote(trained, results).is_accepted
        after = (tmp_path / "policy.npz").read_bytes()
        assert not promote(untrained, results).is_accepted
    assert before != after == (tmp_path / "policy.npz").read_bytes()
    assert all((tmp_path / name).exists() for name in ("replaced.npz", "rejected.npz"))
