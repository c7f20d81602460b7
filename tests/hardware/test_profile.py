import pytest

from tests.support import VACUUM, refusal
from trundle.core.geometry import Twist
from trundle.hardware.profile import ROBOTS, load_profile


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("radius: 17 cm", "raduis: 17 cm", "Did you mean 'radius'?"),
        ("radius: 17 cm", "radius: 17 s", "radius: '17 s' is not a length"),
        ("kind: gyro", "kind: giro", "Did you mean 'gyro'?"),
        ("beams: 360", "beams: many", "beams: expected a whole number"),
        ("format: 1", "format: 2", "reads format 1, not 2"),
    ],
)
def test_mistakes_name_their_line(bench, old, new, cause):
    text = ROBOTS.find("vacuum").read_text()
    line = text[: text.index(old)].count("\n") + 1
    message = refusal(load_profile, bench.write("robot.yaml", text.replace(old, new)))
    assert f"robot.yaml:{line}: " in message
    assert cause in message


def test_wheel_speeds_and_twists_agree():
    left, right = VACUUM.drive.wheel_speeds(Twist(0.2, 1.0))
    assert left < right
    assert VACUUM.drive.twist((left, right)) == pytest.approx((0.2, 1.0))
