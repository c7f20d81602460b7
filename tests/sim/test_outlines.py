import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trundle.sim.outlines import cast_ray, index_outlines, nearest

SEGMENTS = np.random.default_rng(1).uniform(0, 4, (30, 4))
OUTLINES = index_outlines(SEGMENTS)
places = st.floats(-1, 5)


@given(places, places, st.floats(-math.pi, math.pi))
def test_rays_through_buckets_match_rays_against_everything(x, y, angle):
    hits = [math.inf]
    for x1, y1, x2, y2 in SEGMENTS:
        matrix = [[math.cos(angle), x1 - x2], [math.sin(angle), y1 - y2]]
        distance, along = np.linalg.solve(matrix, [x1 - x, y1 - y])
        if distance >= 0 and 0 <= along <= 1:
            hits.append(distance)
    assert cast_ray(OUTLINES, x, y, angle, 20.0) == pytest.approx(min(hits))


@given(places, places)
def test_the_nearest_outline_matches_dense_samples(x, y):
    samples = np.linspace(SEGMENTS[:, :2], SEGMENTS[:, 2:], 4000).reshape(-1, 2)
    expected = min(np.hypot(*(samples - (x, y)).T).min(), 0.7)
    assert nearest(OUTLINES, x, y, 0.7)[0] == pytest.approx(expected, abs=1e-3)
