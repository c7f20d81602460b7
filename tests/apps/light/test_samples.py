from tests.support import SAMPLES
from trundle.apps.light.files import load_light_table


def test_a_light_table_that_a_release_stored_is_whole():
    assert load_light_table(SAMPLES / "light-table.yaml").episodes == 30
