import numpy as np
import pytest

from tests.support import finish
from trundle.hardware.profile import load_profile

TXT1 = load_profile("txt1")
BICYCLE = TXT1.model_copy(
    update={"devices": [], "power": None, "drive": TXT1.drive.model_copy(update={"axles": "front"})}
)
DEAD_END = """
world: dead-end
walls:
  - [[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]
  - [[3.5, 1.3], [6, 1.3]]
start: {at: [2, 0.65], facing: 0}
"""


@pytest.mark.slow
@pytest.mark.parametrize("car", [TXT1, BICYCLE], ids=["both", "front"])
def test_a_car_backs_out_of_a_dead_end_and_keeps_to_its_turning_radius(bench, car):
    tree = "{sequence: [{go_to: {x: 2.7, y: 0}}, {go_to: {x: 2.7, y: 2.2}}]}"
    record = finish(bench.simulation(tree, DEAD_END, profile=car), limit=120)
    assert record.outcome.status == "success", record.outcome.reason
    track = record.truth.track
    moves = np.diff(track[:, 1] + 1j * track[:, 2]) * np.exp(-1j * track[1:, 3])
    assert track[-1, 1:3] == pytest.approx((4.7, 2.85), abs=0.2)
    assert moves.real.clip(max=0).sum() < -0.8
    assert (abs(np.diff(np.unwrap(track[:, 3]))) <= abs(moves) / 0.56 + 1e-4).all()
    assert record.truth.measures["clearance_m"] > 0.081


def test_a_car_says_when_there_is_no_way(bench):
    record = finish(
        bench.simulation("{go_to: {x: 2.7, y: 0.65}}", DEAD_END, profile=TXT1), limit=120
    )
    assert "there is no way" in record.outcome.reason
