import numpy as np
import pytest

from trundle.apps.table.corners import Corners, CornerSensors
from trundle.apps.table.edge_responses import STOP, response_to, why_stop
from trundle.apps.table.ramp import Ramp
from trundle.core.geometry import Twist
from trundle.hardware.profile import load_profile

TABLETOP = load_profile("tabletop")
PATTERNS = [Corners(value) for value in range(16)]
DIAGONALS = Corners.FRONT_LEFT | Corners.REAR_RIGHT, Corners.FRONT_RIGHT | Corners.REAR_LEFT


def test_the_seven_patterns_with_a_diagonal_off_stop_and_name_their_corners():
    stops = [off for off in PATTERNS if response_to(off) is STOP]
    assert stops == [off for off in PATTERNS if any(pair in off for pair in DIAGONALS)]
    assert len({why_stop(off) for off in stops}) == 7
    assert "(front left and rear right)" in why_stop(DIAGONALS[0])


@pytest.mark.parametrize("off", [p for p in PATTERNS if p and response_to(p) is not STOP], ids=str)
def test_every_other_response_leads_away_from_the_edge(off):
    x, y = np.mean([CornerSensors(TABLETOP).place_of(corner) for corner in off], axis=0)
    response = response_to(off)
    assert (response.ahead, response.turn) == (-np.sign(x), -np.sign(y))


def test_speed_rises_gently_and_falls_at_once():
    ramp = Ramp(TABLETOP)
    speeds = [ramp.toward(Twist(0.1)).linear for _ in range(12)]
    assert np.diff([0, *speeds]).max() <= TABLETOP.drive.acceleration * TABLETOP.dt / 3
    assert speeds[-1] == pytest.approx(0.1)
    assert ramp.toward(Twist(0.02)).linear == pytest.approx(0.02)
    assert ramp.toward(Twist(-0.1)).linear == pytest.approx(-speeds[0])
