"""What orders mean for the robot: small missions, so that the page shows them as it does any."""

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
_DIRECTIONS = {"FWD": (1, 0), "BWD": (-1, 0), "LEFT": (0, 1), "RIGHT": (0, -1), "HALT": (0, 0)}


def errand(name: str, profile: Profile, **settings: str) -> Mission:
    return load_mission(_FOLDER / f"{name}.yaml", settings, profile)


def for_waypoint(order: SetWaypoint, profile: Profile) -> Mission:
    return errand("waypoint", profile, x=f"{order.x:g} mm", y=f"{order.y:g} mm")


def for_move(order: CorrectedMove, settings: Settings, profile: Profile) -> Mission:
    if order.mvt_type == "LINEAR":
        speed = f"{settings.SPEED / 1000:g} m/s"
        return errand("move", profile, distance=f"{order.distance:g} mm", speed=speed)
    rate = f"{settings.TURN_RATE:g} deg/s"
    return errand("turn", profile, angle=f"{order.distance:g} deg", rate=rate)


def for_cleaning(order: Clean, profile: Profile) -> Mission:
    if order.rooms and order.zones:
        raise Refusal("give rooms or zones, not both")
    mission, key = ("clean-zone", "zones") if order.zones else ("clean-home", "rooms")
    names = json.dumps(order.zones or order.rooms or [EVERY_ROOM], ensure_ascii=False)
    return load_mission(mission, {key: names}, profile)


def stick_for(order: ManualMove, settings: Settings, profile: Profile) -> Twist:
    forward, left = _DIRECTIONS[order.direction]
    speed = settings.SPEED / 1000
    if left and (radius := profile.drive.tightest_radius):
        return Twist(speed, left * speed / radius)
    return Twist(forward * speed, left * math.radians(settings.TURN_RATE))


def can_navigate(profile: Profile) -> bool:
    return "lidar" in profile.capabilities


def can_clean(profile: Profile) -> bool:
    try:
        return bool(load_mission("clean-home", profile=profile))
    except InputError:
        return False


def default_mission(profile: Profile) -> str:
    """What the autonomous mode runs until it is told another."""
    if not (can_navigate(profile) and profile.drive.turns_on_the_spot):
        return "circle"
    return "map-home" if "dock_beams" in profile.capabilities else "explore"
