from tests.support import SAMPLES
from trundle.apps.marbles.files import load_order


def test_a_room_order_that_a_release_stored_is_whole():
    assert len(load_order(SAMPLES / "order.yaml").rooms) == 7
