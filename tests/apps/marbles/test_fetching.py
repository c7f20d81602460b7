import numpy as np
import pytest

from trundle.apps.marbles.fetching import centre_by_lidar, is_round
from trundle.core.geometry import on_circle

EYE, RADIUS = (0.0, 0.0), 0.5
ANGLES = np.radians(np.arange(-60, 61))


def hits_at(ranges):
    noisy = ranges + np.random.default_rng(0).normal(0, 0.01, len(ranges))
    return noisy[:, None] * on_circle(1, ANGLES)


@pytest.mark.parametrize("ahead", [0.85, 1.2, 1.6])
def test_a_marble_is_placed_from_a_rough_guess(ahead):
    depths = RADIUS**2 - (ahead * np.sin(ANGLES)) ** 2
    hits = hits_at(np.where(depths > 0, ahead * np.cos(ANGLES) - np.sqrt(abs(depths)), 5.0))
    centre = centre_by_lidar(hits, EYE, (ahead + 0.1, 0.1), RADIUS)
    assert centre == pytest.approx((ahead, 0), abs=0.02)
    assert is_round(hits, EYE, centre, RADIUS)


@pytest.mark.parametrize("ahead", [0.35, 0.7, 1.1])
def test_a_wall_fits_a_circle_too_but_is_not_round(ahead):
    hits = hits_at(ahead / np.cos(ANGLES))
    centre = centre_by_lidar(hits, EYE, (ahead + RADIUS, 0), RADIUS)
    assert centre and not is_round(hits, EYE, centre, RADIUS)
