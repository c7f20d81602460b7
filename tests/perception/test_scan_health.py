import numpy as np
import pytest

from tests.support import VACUUM
from trundle.hardware.backend import Readings, Scan
from trundle.perception.health import SensorHealth

BEAMS = np.arange(360)
CHANCE = np.random.default_rng(0)
WALL = 1 + CHANCE.normal(0, 0.01, 360)


@pytest.mark.parametrize(
    ("ranges", "is_kept"),
    [
        (WALL, True),
        (WALL * np.where(BEAMS % 5 < 2, 3, 1), True),
        (1 + CHANCE.normal(0, 0.04, 360), False),
        (1 + CHANCE.normal(0, 0.15, 360), False),
        (CHANCE.uniform(0.2, 10, 360), False),
    ],
    ids=["wall", "table legs", "noisy", "very noisy", "gibberish"],
)
def test_clutter_is_not_taken_for_noise(ranges, is_kept):
    readings = Readings(0.0, scan=Scan(np.radians(BEAMS), ranges, np.zeros(360)))
    assert (SensorHealth(VACUUM).screen(readings).scan is not None) == is_kept
