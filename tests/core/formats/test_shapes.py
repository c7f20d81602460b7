import numpy as np
import pytest

from trundle.core.formats.shapes import Shape, circle, crosses_itself


def test_a_polygon_with_its_corners_out_of_order_is_refused():
    with pytest.raises(ValueError, match="sides cross"):
        Shape(polygon=[(0, 0), (1, 0), (0, 1), (1, 1)])


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)],
        [(0, 0), (1, 0), (2, 0), (2, 1), (0, 0)],
        [(0, 0), (2, 0), (2, 2), (1, 0), (0, 2)],
        circle(1.0) + 150,
    ],
    ids=["concave", "closed by hand", "touching", "round"],
)
def test_sides_that_only_meet_do_not_cross(corners):
    assert not crosses_itself(np.array(corners, float))
