from tests.support import VACUUM
from trundle.core.geometry import Pose
from trundle.hardware.backend import Readings
from trundle.perception.contacts import Contacts
from trundle.perception.mapping.hazards import Hazards


def fire_left_sensor(hazards, pose, ticks, is_trodden=False):
    contacts = Contacts(VACUUM)
    for is_on in [True] * ticks + [False] * 3:
        contacts.update(Readings(0.0, cliffs=(is_on, False, False, False)))
        hazards.remember(0.0, contacts, pose, at_dock=False, is_trodden=lambda _: is_trodden)


def test_one_reading_is_believed_only_on_new_floor_beside_a_known_drop():
    hazards = Hazards(VACUUM)
    fire_left_sensor(hazards, Pose(), ticks=1)
    assert len(hazards.drops) == 0
    fire_left_sensor(hazards, Pose(), ticks=3)
    assert len(hazards.drops) == 1
    fire_left_sensor(hazards, Pose(1.0), ticks=1)
    fire_left_sensor(hazards, Pose(0.2), ticks=1, is_trodden=True)
    assert len(hazards.drops) == 1
    fire_left_sensor(hazards, Pose(0.2), ticks=1)
    assert len(hazards.drops) == 2
