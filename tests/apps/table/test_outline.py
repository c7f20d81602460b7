import numpy as np
import pytest

from tests.support import refusal
from trundle.apps.table.files import load_fence, save_fence
from trundle.apps.table.metrics import overlap
from trundle.apps.table.outline import area_of, size_of
from trundle.apps.table.rim import rim_through
from trundle.apps.table.samples import Samples, resolved
from trundle.apps.table.trail import as_numbers, as_points
from trundle.core.geometry import Pose

L_SHAPE = np.array([[0, 0], [1, 0], [1, 0.45], [0.45, 0.45], [0.45, 0.8], [0, 0.8]])


def test_duplicates_merge_and_outside_wins_a_conflict():
    points = np.array([0.001, 0.002, 0.003, 0.101, 0.102], complex)
    is_inside, is_inferred = np.array([[1, 0, 1, 1, 1], [0, 1, 0, 1, 0]], bool)
    kept = resolved(Samples(points, is_inside, is_inferred), 0.01)
    assert kept.points.tolist() == [0.002, 0.102]
    assert kept.is_inside.tolist() == [False, True]


def test_corners_that_were_never_touched_are_put_back():
    ring = as_numbers(L_SHAPE)
    touches = ring[:, None] + (np.roll(ring, -1) - ring)[:, None] * np.linspace(0.2, 0.8, 5)
    rim = rim_through(np.random.default_rng(0).permutation(touches.ravel()))
    assert abs(rim[:, None] - ring).min(axis=0).max() < 0.001
    assert area_of(as_points(rim)) == pytest.approx(area_of(L_SHAPE), abs=0.001)


def test_a_bump_does_not_add_to_the_size():
    ring = np.array([[0, 0], [0.3, 0], [0.33, -0.02], [0.36, 0], [0.7, 0], [0.7, 0.5], [0, 0.5]])
    assert size_of(Pose(1, 2, 0.7).transform(ring)) == pytest.approx((0.7, 0.5), abs=0.002)


def test_overlap_is_intersection_over_union():
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    assert overlap(square, np.add(square, (0.5, 0))) == pytest.approx(1 / 3, abs=0.005)


def test_a_fence_is_read_as_it_was_saved_whichever_way_round(tmp_path):
    save_fence(L_SHAPE[::-1], tmp_path / "fence.yaml")
    assert load_fence(tmp_path / "fence.yaml") == pytest.approx(L_SHAPE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format: 1\nfence: [[0, 0], [1, 0], [2, 0]]", "f.yaml:2: fence: these points enclose no"),
        ("format: 2\nfence: [[0, 0], [1, 0], [0, 1]]", "f.yaml:1: format"),
        ("world: w\ntop: {circle: 1}", "this is a world, not a fence"),
    ],
)
def test_a_bad_fence_is_refused(bench, text, message):
    assert message in refusal(load_fence, bench.write("f.yaml", text))


def test_a_missing_fence_is_one_mistake(bench):
    told = refusal(bench.mission, "{recall_fence: gone.yaml}")
    assert "there is no file" in told and "unknown choice" not in told
