import numpy as np
import pytest

from trundle.learning.q_learning import QTable, boltzmann_odds


def test_boltzmann_odds_are_the_published_ones():
    assert boltzmann_odds([0.2, 0.5, 1.0], 1.0) == pytest.approx([0.219, 0.295, 0.486], abs=0.001)
    assert boltzmann_odds([0.0, 2.0], 1e-9).tolist() == [0.0, 1.0]


def test_it_learns_to_pass_a_small_reward_for_a_larger_one_later():
    table, rng = QTable(2, alpha=0.5, gamma=0.9), np.random.default_rng(0)
    for _ in range(300):
        if table.epsilon_greedy("start", [0, 1], 0.5, rng):
            table.learn("start", 1, 0.0, "later")
            table.learn("later", 0, 10.0, None)
        else:
            table.learn("start", 0, 1.0, None)
    assert table.values("start") == pytest.approx([1.0, 9.0])
    assert (table.best("start"), table.best("start", [0])) == (1, 0)
