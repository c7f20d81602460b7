import pytest

from tests.rigs import edited
from tests.support import BARE_CART, refusal
from trundle.hardware.profile import load_profile


@pytest.mark.parametrize(
    ("robot", "old", "new", "cause"),
    [
        ("vacuum", "driver: rplidar", "driver: rplider", "Did you mean 'rplidar'?"),
        ("vacuum", "/dev/rplidar", "/dev/roomba", "the port /dev/roomba is taken by roomba"),
        ("vacuum", "brc: 17", "brc: 2", "pin 2 is taken by the I2C bus"),
        ("vacuum", "brc: 17", "brc: 40", "27"),
        ("vacuum", "mpu9250,", "mpu9250, address: 6B,", "such as 0x68"),
        ("vacuum", "  - {driver: mpu9250, bias: 0 deg/s}\n", "", "stands for the 'gyro'"),
        (BARE_CART, "[12, 16, 20, 21]", "[12, 16, 20]", "reads 3 'cliff' sensors"),
        (BARE_CART, "[12, 16, 20, 21]", "[12, 16, 20, 5]", "pin 5 is taken by h_bridge"),
        ("rover", "cell 3: {", "cell 4: {", "unknown voltage 'cell 4'"),
        ("rover", "above: 4", "above: 9", "no other's input"),
        ("rover", ", lidar: 24", "", "no device switches the rail 'lidar'"),
        ("rover", " backup: 25,", "", "a `backup` pin"),
        ("rover", "cells: 3", "cells: 3\n  curve: [[4 V, 0], [3 V, 1]]", "must rise"),
    ],
)
def test_a_misfit_is_refused_with_its_line(bench, robot, old, new, cause):
    message = refusal(load_profile, edited(bench, robot, (old, new)))
    assert cause in message
    assert message.split("robot.yaml:")[1][0].isdigit()
