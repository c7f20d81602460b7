"""Orders as small missions, which the page shows like any other, or as joystick velocities."""

import json
import math
from pathlib import Path

from trundle.core.errors import InputError
from trundle.core.geometry import Twist
from trundle.hardware.profile import Profile
from trundle.perception.home.markings import EVERY_ROOM
from trundle.station.orders import Clean, CorrectedMove, ManualMove, Refusal, Settings, SetWaypoint
from trundle.trees.mission import Mission, load_mission

_FOLDER = Path(__file__).parent / "missions"
# The signs of the forward speed and of the turn to the left.
_DIRECTIONS = {"FWD": (1, 0), "BWD": (-1, 0), "LEFT": (0, 1), "RIGHT": (0, -1), "HALT": (0, 0)}


def errand(name: str, profile: Profile, **settings: str) -> Mission:
    """Load one of the station's own small missions, with `settings` as its parameters."""
    return load_mission(_FOLDER / f"{name}.yaml", settings, profile)


def for_waypoint(order: SetWaypoint, profile: Profile) -> Mission:
    """The mission that drives to the order's waypoint."""
    return errand("waypoint", profile, x=f"{order.x:g} mm", y=f"{order.y:g} mm")


def for_move(order: CorrectedMove, settings: Settings, profile: Profile) -> Mission:
    """The mission that drives straight, or turns, by the order's amount."""
    if order.mvt_type == "LINEAR":
        speed = f"{settings.SPEED / 1000:g} m/s"
        return errand("move", profile, distance=f"{order.distance:g} mm", speed=speed)
    rate = f"{settings.TURN_RATE:g} deg/s"
    return errand("turn", profile, angle=f"{order.distance:g} deg", rate=rate)


def for_cleaning(order: Clean, profile: Profile) -> Mission:
    """The mission that cleans the order's rooms or zones, or else the whole home."""
    if order.rooms and order.zones:
        raise Refusal("give rooms or zones, not both")
    mission, key = ("clean-zone", "zones") if order.zones else ("clean-home", "rooms")
    names = json.dumps(order.zones or order.rooms or [EVERY_ROOM], ensure_ascii=False)
    return load_mission(mission, {key: names}, profile)


def stick_for(order: ManualMove, settings: Settings, profile: Profile) -> Twist:
    """The velocity of a manual move, in m/s and rad/s. A steered robot takes its tightest arc."""
    forward, left = _DIRECTIONS[order.direction]
    speed = settings.SPEED / 1000
    if left and (radius := profile.drive.tightest_radius):
        return Twist(speed, left * speed / radius)
    return Twist(forward * speed, left * math.radians(settings.TURN_RATE))


def can_navigate(profile: Profile) -> bool:
    """Whether the robot can drive to waypoints, which takes a lidar."""
    return "lidar" in profile.capabilities


def can_clean(profile: Profile) -> bool:
    """Whether the robot has all that the `clean-home` mission needs."""
    try:
        return bool(load_mission("clean-home", profile=profile))
    except InputError:
        return False


def default_mission(profile: Profile) -> str:
    """The name of the mission that the autonomous mode runs until another is chosen."""
    if not (can_navigate(profile) and profile.drive.turns_on_the_spot):
        return "circle"
    return "map-home" if "dock_beams" in profile.capabilities else "explore"
