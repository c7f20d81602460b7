import math

import numpy as np
import pytest

from tests.support import SHARED, needs_shared_data, refusal
from trundle.storage.logs.reading import read_log
from trundle.storage.logs.relations import read_relations
from trundle.storage.logs.trajectories import write_tum

STAMPS = np.array([1e9 + 2, 1e9, 1e9 + 1])
POSES = np.array([[4, 7, -math.pi], [5, 5, math.pi / 2], [5, 7, math.pi / 2]])


def relations(tmp_path, text):
    (tmp_path / "some.relations").write_text(text)
    return read_relations(tmp_path / "some.relations")


def test_errors_are_measured_in_the_first_poses_frame_and_the_unmatched_are_counted(tmp_path):
    score = relations(
        tmp_path,
        f"""# from to
        1000000000.00009 1000000001 2.3 0.4 0 0 0 0.2
        1000000001 1000000002 0 1 0 0 0 {math.pi / 2 - math.tau}
        1000000001 1000000002.0002 0 1 0 0 0 0""",
    ).score(STAMPS, POSES)
    assert (score.translation, score.translation_std) == pytest.approx((0.25, 0.25))
    assert (score.rotation, score.rotation_std) == pytest.approx((0.1, 0.1))
    assert (score.matched, score.unmatched) == (2, 1)


def test_relations_of_another_log_are_refused(tmp_path):
    other = relations(tmp_path, "5 6 0 0 0 0 0 0")
    assert "its times are 5.0 to 6.0" in refusal(other.score, STAMPS, POSES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# nothing", "holds no relations"),
        ("1 2 0 0 0 0 0 0\n\n1 2 3", ":3: a relation is 8 numbers"),
        ("1 2 nan 0 0 0 0 0", "'nan' is not a usable number"),
        ("1 2 0,5 0 0 0 0 0", "'0,5' is not a usable number"),
    ],
)
def test_a_bad_relations_file_is_refused(tmp_path, text, cause):
    assert cause in refusal(relations, tmp_path, text)


def test_a_tum_file_is_in_order_of_time_and_keeps_microseconds(tmp_path):
    write_tum(tmp_path / "trajectory.tum", STAMPS + 1e-6, POSES)
    first = (tmp_path / "trajectory.tum").read_text().split()[:8]
    assert first[0] == "1000000000.000001"
    assert list(map(float, first[1:])) == pytest.approx([5, 5, 0, 0, 0, 0.5**0.5, 0.5**0.5])


@needs_shared_data
def test_raw_odometry_on_csail_scores_as_published():
    log = read_log(SHARED / "logs/mit-csail.clf")
    score = read_relations(SHARED / "logs/mit-csail.relations").score(log.stamps, log.poses)
    assert (len(log.scans), score.matched, score.unmatched) == (1988, 1172, 0)
    assert score.translation == pytest.approx(1.68, abs=0.005)
    assert math.degrees(score.rotation) == pytest.approx(5.1, abs=0.05)
