"""What orders mean for the robot: small missions, so that the page shows them as it does any."""

import math
from pathlib import Path

from trundle.geometry import Twist
from trundle.hardware.profile import Profile
from trundle.station.orders import CorrectedMove, ManualMove, Settings, SetWaypoint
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


def stick_for(order: ManualMove, settings: Settings, profile: Profile) -> Twist:
    forward, left = _DIRECTIONS[order.direction]
    speed = settings.SPEED / 1000
    if left and (radius := getattr(profile.drive, "turning_radius", None)):
        return Twist(speed, left * speed / radius)
    return Twist(forward * speed, left * math.radians(settings.TURN_RATE))


def can_navigate(profile: Profile) -> bool:
    return "lidar" in profile.fittings and profile.drive.turns_on_the_spot


def default_mission(profile: Profile) -> str:
    """What the autonomous mode runs until it is told another."""
    if not can_navigate(profile):
        return "circle"
    return "map-home" if "dock_beams" in profile.fittings else "explore"
