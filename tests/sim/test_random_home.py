import numpy as np
import pytest

from trundle.sim.random_home import random_home
from trundle.sim.space import Space


@pytest.mark.slow
def test_homes_vary_by_seed_repeat_exactly_and_can_be_driven_through():
    homes = [random_home(seed, 0.17) for seed in range(12)]
    assert np.array_equal(homes[3].edges, random_home(3, 0.17).edges)
    assert 0 < sum(bool(home.drops) for home in homes) < len(homes)
    assert len({round(home.axes.theta, 2) for home in homes}) == len(homes)
    for home in homes:
        space = Space(home, 0.21)
        assert not space.is_endless
        assert len(home.rooms) >= 2
        assert len(home.things) >= 3
        assert {home.room_at(tuple(place)) for place in space.places[::40]} >= set(home.rooms)
