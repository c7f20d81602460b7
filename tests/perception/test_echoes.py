import numpy as np

from tests.support import REPOSITORY
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Readings
from trundle.hardware.profile import load_profile
from trundle.hardware.sensors import Sonars
from trundle.perception.echoes import Echoes


def test_a_range_of_zero_is_an_obstacle_at_the_sonar():
    sonars = load_profile(REPOSITORY / "tests/robots/sonar-cart.yaml").sensor(Sonars)
    echoes = Echoes(sonars)
    echoes.update(Readings(time=0.0, sonars={0: 0.0}), Pose(), Twist())
    assert len(echoes.points) and np.allclose(echoes.points, sonars.mounts[0].point)
