import numpy as np
import pytest

from tests.support import ROOM, TWO_ROOMS, VACUUM, finish
from trundle.core.geometry import Pose, Twist, on_circle
from trundle.hardware.backend import BatteryReading, Command, Readings
from trundle.perception.battery import BatteryState
from trundle.perception.mapping.layers import Layers
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE, OccupancyMap
from trundle.perception.pipeline import Perception
from trundle.perception.scans import Beams
from trundle.sim.simulator import Simulator


def see_ring(occupancy, radius, times=12):
    ends = on_circle(radius, np.radians(np.arange(0.3, 360)))
    for _ in range(times):
        occupancy.add(Beams(np.zeros_like(ends), ends, np.full(360, 0.01)), Pose())


def odds_at(occupancy, x):
    return occupancy.layers.grid.look_up(occupancy.log_odds.cells, np.array([x, 0.005]))


def test_the_map_grows_forgets_what_moved_and_leaves_hidden_cells_alone():
    occupancy = OccupancyMap(Layers())
    see_ring(occupancy, 1.01)
    assert odds_at(occupancy, 1.01) > OCCUPIED_ABOVE
    see_ring(occupancy, 3.01, times=20)
    assert odds_at(occupancy, 1.01) < FREE_BELOW
    far_wall = odds_at(occupancy, 3.01)
    see_ring(occupancy, 0.51)
    assert odds_at(occupancy, 3.01) == far_wall > OCCUPIED_ABOVE
    assert odds_at(occupancy, 3.2) == 0


def test_clearance_is_right_to_well_under_a_cell(bench):
    world = bench.world(ROOM + "start: {at: [2.4, 1.207], facing: 0}")
    simulator, perception = Simulator(VACUUM, world), Perception(VACUUM)
    for _ in range(100):
        perception.update(simulator.read(), Command())
    gaps = [perception.blackboard.map.clearance.at((0.33, y)) for y in np.linspace(-0.4, 0.4, 20)]
    assert np.abs(np.array(gaps) - 0.22).max() < 0.012


def test_mapping_finds_both_rooms_and_their_areas(bench):
    rooms = finish(bench.simulation("map-home", TWO_ROOMS)).robot.layout.room_map.rooms
    assert [room.area for room in rooms] == pytest.approx([4.3, 4.3], abs=0.4)


def test_one_wild_battery_reading_changes_little():
    state = BatteryState(VACUUM)
    for tick, charge in enumerate([0.5, 0.5, 0.0, 0.5]):
        state.update(Readings(tick / 20, battery=BatteryReading(charge, False)), Command(), Twist())
    assert state.charge == pytest.approx(0.5, abs=0.02)
