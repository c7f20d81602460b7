import numpy as np
import pytest

from tests.support import BARE_CART, VACUUM
from trundle.core.geometry import Pose
from trundle.hardware.backend import Readings
from trundle.hardware.profile import load_profile
from trundle.perception.contacts import Contacts
from trundle.perception.mapping.hazards import Hazards


def fire_left_sensor(hazards, pose, ticks, is_trodden=False):
    contacts = Contacts(VACUUM)
    for is_on in [True] * ticks + [False] * 3:
        contacts.update(Readings(0.0, cliffs=(is_on, False, False, False)))
        hazards.remember(0.0, contacts, pose, at_dock=False, has_borne=lambda _: is_trodden)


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


def test_a_rear_corner_that_follows_a_front_one_off_the_edge_leaves_the_way_ahead_open():
    contacts = Contacts(load_profile(BARE_CART))
    for cliffs in [(True, False, False, False)] * 3 + [(False, False, True, False)] * 3:
        contacts.update(Readings(0.0, cliffs=cliffs))
    assert contacts.cliff.warns_of(-0.1)
    assert not contacts.cliff.warns_of(0.1)


@pytest.mark.parametrize(("robot", "kept"), [(BARE_CART, 0), ("vacuum", 1)])
def test_only_a_robot_that_cannot_fix_its_pose_forgets_a_drop(robot, kept):
    hazards = Hazards(load_profile(robot))
    hazards.recall(np.array([[0.0, 0.2]]))
    for x in (0, 0.5, 1):
        hazards.remember(0.0, Contacts(load_profile(robot)), Pose(x), False, lambda point: False)
    assert len(hazards.drops) == kept


class Felt:
    """Hazards that are fed tick by tick, with the front left sensor firing on request."""

    def __init__(self, has_borne=False):
        self.hazards, self._contacts, self._time = Hazards(VACUUM), Contacts(VACUUM), 0.0
        self._has_borne = has_borne

    def tick(self, pose, *readings):
        for is_on in readings:
            self._time += 0.05
            self._contacts.update(Readings(self._time, cliffs=(bool(is_on), False, False, False)))
            self.hazards.remember(
                self._time, self._contacts, pose, False, lambda _: self._has_borne
            )

    def touch(self, pose):
        self.tick(pose, *[0] * 6, 1, 1, 1, 0, 0, 0, 0)

    @property
    def counts(self):
        return len(self.hazards.believed_drops), len(self.hazards.doubted)


def test_a_drop_on_floor_that_has_borne_the_robot_is_doubted_until_it_is_felt_again():
    felt = Felt(has_borne=True)
    felt.touch(Pose())
    assert felt.counts == (0, 1)
    felt.touch(Pose())
    assert felt.counts == (1, 0)
    assert not len(felt.hazards.doubt_drops(since=0.0))
    assert len(felt.hazards.doubt_drops(since=100.0)) == 1


def test_a_doubted_drop_is_forgotten_only_once_the_robot_has_driven_over_it():
    felt = Felt()
    felt.hazards.recall(np.array([[0.5, 0.05]]))
    felt.hazards.doubt_drops(since=0.0)
    felt.tick(Pose(0.5), 0)
    assert felt.counts == (0, 1) and not len(felt.hazards.points)
    felt.tick(Pose(0.57), 0)
    assert not len(felt.hazards.drops)


def test_flickering_sensors_take_longer_to_be_believed():
    felt = Felt()
    felt.tick(Pose(), *[1, 0, 0] * 4, 1, 1, 1, 1, 0)
    assert felt.counts == (0, 0)
    felt.tick(Pose(), *[1] * 6)
    assert felt.counts == (1, 0)
