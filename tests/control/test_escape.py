import numpy as np

from trundle.control.safety.escape import escape

NOTHING = np.empty((0, 2))


def test_it_backs_from_what_is_ahead_and_turns_to_what_is_beside():
    assert escape(0.3, NOTHING, 0.17) == (-0.1, 0.0)
    assert escape(3.0, NOTHING, 0.17) == (0.1, 0.0)
    assert escape(-1.6, NOTHING, 0.17) == (0.0, -1.0)


def test_it_swings_its_tail_away_from_a_wall_that_blocks_backing_straight():
    along = np.linspace(-0.4, 0.4, 80)
    wall_on_the_right = np.column_stack([along, -0.195 - 0.2 * along])
    linear, angular = escape(0.3, wall_on_the_right, 0.19)
    assert linear < 0
    assert angular < 0
