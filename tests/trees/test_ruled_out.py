import pytest

from tests.support import SONAR_CART, VACUUM, refusal
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.trees.mission import load_mission

NO_LIDAR = load_profile(SONAR_CART)


@pytest.mark.parametrize(
    "step",
    [
        "{when: {has: lidar}, do: explore, else: look_around}",
        "{when: {not: {has: lidar}}, do: look_around, else: explore}",
        "{when: {and: [{has: lidar}, obstacle_in_way]}, do: explore}",
    ],
)
@pytest.mark.parametrize("profile", [VACUUM, NO_LIDAR], ids=lambda profile: profile.robot)
def test_a_branch_that_has_rules_out_needs_nothing(bench, step, profile):
    path = bench.write("m.yaml", f"mission: m\ntree: {step}")
    mission = load_mission(path, profile=profile)
    with Simulation(mission, profile, bench.world()) as run:
        while not run.ticked:
            run.tick()
        assert ("look_around" in {node.name for node in run.ticked}) == (
            profile is NO_LIDAR and "look_around" in step
        )


def test_a_branch_that_may_be_taken_is_still_checked(bench):
    path = bench.write(
        "m.yaml", "mission: m\ntree: {when: {or: [{has: lidar}, is_docked]}, do: explore}"
    )
    said = refusal(lambda: load_mission(path, profile=NO_LIDAR))
    assert "m.yaml:2" in said
    assert "'explore' needs 'lidar'" in said
