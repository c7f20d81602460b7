import numpy as np
import pytest

from trundle.core.geometry import Twist
from trundle.core.pid import VelocityPid
from trundle.hardware.profile import load_profile
from trundle.sim.regulator import Regulator
from trundle.sim.running_gear import running_gear

TXT1 = load_profile("txt1")


def motion(gear, wanted, seconds, told=None):
    seen = []
    for _ in range(round(20 * seconds)):
        if told:
            gear.regulator.hear(told)
        seen.append(gear.run(wanted, 0.05))
    return np.array(seen)


@pytest.mark.parametrize("wanted", [(0.3, 0.4), (0.8, -0.6), (-0.12, 0.15)])
def test_the_board_holds_speed_and_turn_rate_by_the_encoders(wanted):
    seen = motion(running_gear(TXT1, np.random.default_rng(0)), Twist(*wanted), 5)
    assert seen[-30:].mean(axis=0) == pytest.approx(wanted, rel=0.07)


def test_the_estimate_is_believed_only_while_it_is_fresh():
    gear = running_gear(TXT1, np.random.default_rng(0))
    assert motion(gear, Twist(0.3), 2, told=Twist(0.1))[-1, 0] > 0.8
    assert motion(gear, Twist(0.3), 3)[-1, 0] == pytest.approx(0.3, abs=0.03)


def test_turn_gains_are_those_of_the_speed():
    def steering_at(speed):
        board = Regulator(TXT1.drive, [0, 0, 0], [[0.5, 0.2, 0, 0], [0.2, 0.8, 0, 0]])
        return board.step(Twist(speed, 0.1), np.zeros(2))[1]

    assert [steering_at(v) for v in (0.1, 0.4, 0.9, -0.1)] == pytest.approx(
        [0.08, 0.02, 0.02, -0.08]
    )


def test_a_car_with_no_board_steers_late_and_no_tighter_than_it_can():
    drive = TXT1.drive.model_copy(update={"axles": "front"})
    car = TXT1.model_copy(update={"devices": [], "drive": drive})
    speeds, turn_rates = motion(running_gear(car, np.random.default_rng(0)), Twist(0.3, 9), 3).T
    curvatures = turn_rates / speeds * 0.56
    assert curvatures[1] < 0.5 < 0.9 < curvatures[-1] <= 1 + 1e-9


def test_the_velocity_form_leaves_its_limit_as_soon_as_the_error_turns():
    pid = VelocityPid(1.0)
    assert [pid.step(5.0, (0, 10, 0), 0.02) for _ in range(100)][-1] == 1.0
    assert pid.step(-1.0, (0, 10, 0), 0.02) == pytest.approx(0.8)
