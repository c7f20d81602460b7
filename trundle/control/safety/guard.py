"""The safety guard, which limits every command.

It sits under the tree, and no mission can remove it.
"""

import math
from collections.abc import Sequence

import numpy as np

from trundle.control.following.docking import CONTACT_SPEED
from trundle.control.keys import ControlKeys, VelocityRequest
from trundle.control.safety.collision import HORIZON, free_travel
from trundle.control.safety.reversing import BLIND_BEHIND
from trundle.core.geometry import Point, Pose, Twist, clamp
from trundle.core.kernels import Array
from trundle.core.pipeline import Pipeline
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import CliffSensors
from trundle.hardware.settings import GuardSettings

STALLED_SPEED = 0.05  # m/s; with a wheel that may be blocked, the robot does not go where it steers
_BARELY_MOVING, _UNDER_WAY = 0.005, 0.08  # m/s: a lower limit is a veto; a faster car is under way
_KEPT_OUTBOARD = 0.7  # the share of a sensor's overhang beyond its wheel that a bend must leave
_FLOOR_AHEAD = np.array([(x, y) for x in (1.0, 1.5) for y in (-0.45, 0.45)])  # in body radii
_NEEDED_TO_DRIVE = {"drive", "lidar", "gyro", "sonar", "cliff"}  # parts that must have power


class Guard:
    """Turns the tree's request into a safe command, and writes why it refused one to `veto`.

    It starts the modules that it needs in the pipeline that it is given.
    """

    reads = (
        "waiting_for", "unpowered", "wheels", "contacts", "localiser", "pose_filter", "map",
        "hazards", "costmap", "blind_spots", "felt_floor",
    )  # fmt: skip

    def __init__(self, pipeline: Pipeline) -> None:
        pipeline.require(self.reads, "the guard")
        reads = *self.reads, "dock"  # which is there whenever a step asks to dock
        self._board = ControlKeys(pipeline.namespace, "the guard", reads, writes=("veto",))
        self._profile: Profile = pipeline.profile
        self._settings: GuardSettings = self._profile.settings.guard
        cliffs = self._profile.sensor(CliffSensors)
        self._probing_speed = _probing_speed(self._profile)
        self._tightest_bend = _tightest_felt_bend(
            cliffs.at if cliffs else [], self._profile.drive.track
        )
        self._horizon = max(HORIZON, self._profile.stopping_distance)
        self._floor_ahead = self._profile.body.radius * _FLOOR_AHEAD
        self._reach, self._last = self._profile.guarded_radius, Twist()
        self.veto: str | None = None

    def check(self, request: VelocityRequest) -> Command:
        """The command for this tick: what was asked for, or as much of it as is safe."""
        board, self.veto, wanted = self._board, None, request.velocity
        if not all(map(math.isfinite, wanted)):
            self.veto, wanted = "the request is not a number", Twist()
        elif waiting_for := board.waiting_for:
            self.veto, wanted = f"waiting for {waiting_for}", Twist()
        elif any(wanted) and (missing := board.unpowered & _NEEDED_TO_DRIVE):
            self.veto, wanted = f"the rail that feeds the {min(missing)} is off", Twist()
        elif any(wanted):
            wanted = self._wide_of_drops(self._within_reach(wanted))
            if blind_spots := board.blind_spots:
                wanted = blind_spots.limit(wanted)
            wanted = self._limit(wanted, request)
        board.veto, self._last = self.veto, self._profile.drive.feasible(self._ramp(wanted))
        return Command(self._last, request.brush and not board.localiser.is_lost)

    def _within_reach(self, twist: Twist) -> Twist:
        drive = self._profile.drive
        if self._board.wheels.stalled:
            return Twist(clamp(twist.linear, STALLED_SPEED), 0.0)
        twist = drive.feasible(twist)
        excess = max(map(abs, drive.wheel_speeds(twist))) / drive.max_speed
        return Twist(twist.linear / excess, twist.angular / excess) if excess > 1 else twist

    def _wide_of_drops(self, twist: Twist) -> Twist:
        """Widen a tight bend that could cut a drop, which reaches further than was sensed."""
        board, widest = self._board, twist.linear * self._tightest_bend
        if twist.linear <= 0 or abs(twist.angular) <= widest or board.localiser.is_lost:
            return twist
        radius, pose = self._profile.body.radius, board.pose_filter.pose
        inside = pose.to_world(0.0, math.copysign(radius, twist.angular))
        if board.hazards.distance_to_drop(inside) < 2 * radius:
            return twist._replace(angular=clamp(twist.angular, widest))
        return twist

    def _limit(self, wanted: Twist, request: VelocityRequest) -> Twist:
        speed = abs(wanted.linear)
        allowed, reason = self._top_speed(wanted, request) if speed else (0.0, None)
        if allowed > _BARELY_MOVING:
            share = min(allowed / speed, 1.0)
            linear, angular = wanted.linear * share, wanted.angular * share
        else:  # a round body can turn wherever it stands
            self.veto, linear, angular = reason, 0.0, wanted.angular
        # In a tighter turn than this one wheel runs against the other, and may swing over an edge.
        tightest = 2 * abs(linear) / self._profile.drive.track
        if abs(angular) > tightest and self._turn_would_drop_a_wheel():
            self.veto, angular = "too near a drop to turn", clamp(angular, tightest)
        return Twist(linear, angular)

    def _top_speed(self, wanted: Twist, request: VelocityRequest) -> tuple[float, str]:
        board, profile = self._board, self._profile
        hazards, pose, forward = board.hazards, board.pose_filter.pose, wanted.linear > 0
        if board.contacts.cliff.warns_of(wanted.linear):
            return 0.0, "a drop ahead"
        if forward and board.contacts.bump.alarm:
            return 0.0, "touching something"
        obstacles = board.costmap.obstacle_points()
        speed = self._speed_among(obstacles, wanted)
        moving = board.pose_filter.velocity
        if not profile.drive.turns_on_the_spot and moving.linear * wanted.linear > _UNDER_WAY**2:
            # Steering lags, so a car must also be able to stop on the arc that it is on.
            speed = min(speed, self._speed_among(obstacles, moving))
        if forward and request.docking and "dock" in board and board.dock.is_at_hand:
            speed = max(speed, CONTACT_SPEED)
        if forward and request.touching and speed < CONTACT_SPEED:
            others = np.vstack([request.touching.without(obstacles), hazards.points])
            speed = min(self._speed_among(others, wanted), CONTACT_SPEED)
        if len(hazards.doubted) and not board.localiser.is_lost:
            speed = min(speed, max(self._speed_among(hazards.doubted, wanted), CONTACT_SPEED))
        if not forward:
            speed = min(speed, self._settings.reverse_speed)
            if floor := board.felt_floor:
                felt = floor.free_travel(board.pose_filter.unshifted, wanted)
                if (over_felt_floor := profile.speed_to_stop_in(felt)) < speed:
                    return over_felt_floor, BLIND_BEHIND
        elif not self._floor_is_known(pose):
            # In a bend the outer wheel is the faster, and needs the longer to stop.
            outer = max(profile.drive.wheel_speeds(wanted))
            speed = min(speed, self._probing_speed * wanted.linear / outer)
        return speed, "something in the way"

    def _speed_among(self, points: Array, wanted: Twist) -> float:
        profile, pose = self._profile, self._board.pose_filter.pose
        free = free_travel(points, pose, wanted, self._reach, self._horizon)
        return profile.speed_to_stop_in(free)

    def _floor_is_known(self, pose: Pose) -> bool:
        """Whether the wheels have borne on the floor ahead for as far as it takes to slow down."""
        board = self._board
        return not board.localiser.is_lost and board.map.tracks.are_trodden(pose, self._floor_ahead)

    def _turn_would_drop_a_wheel(self) -> bool:
        if self._board.localiser.is_lost:
            return self._board.contacts.cliff.alarm
        reach = (
            max(math.hypot(*wheel) for wheel in self._profile.drive.wheels)
            + self._settings.wheel_margin
        )
        return self._board.hazards.distance_to_drop(self._board.pose_filter.pose.point) < reach

    def _ramp(self, wanted: Twist) -> Twist:
        """Change speed no faster than the wheels can: braking first, then steering, then
        speeding up."""
        drive, last = self._profile.drive, self._last
        if not any(wanted):
            return wanted  # stopping is never delayed
        step = drive.acceleration * self._profile.dt
        turn_step = drive.turn_acceleration * self._profile.dt
        faster, tighter = wanted.linear - last.linear, wanted.angular - last.angular
        if faster * last.linear < 0:
            faster = clamp(faster, step)
            tighter = clamp(tighter, turn_step * (1 - abs(faster) / step))
        elif not drive.turns_on_the_spot:  # steering first, it would never get under way
            excess = max(abs(faster) / step + abs(tighter) / turn_step, 1.0)
            faster, tighter = faster / excess, tighter / excess
        else:
            tighter = clamp(tighter, turn_step)
            faster = clamp(faster, step * (1 - abs(tighter) / turn_step))
        return Twist(last.linear + faster, last.angular + tighter)


def assured_speed(profile: Profile, forward: bool) -> float:
    """The speed in m/s that the guard allows on any open floor."""
    limit = _probing_speed(profile) if forward else profile.settings.guard.reverse_speed
    return min(limit, profile.drive.max_speed)


def _probing_speed(profile: Profile) -> float:
    cliffs = profile.sensor(CliffSensors)
    ahead = [x for x, _ in cliffs.at] if cliffs else [math.inf]
    # An edge may come up under any sensor in front; the rearmost gives the least warning.
    warning = min((x for x in ahead if x > 0), default=0.0) - profile.settings.guard.wheel_margin
    return max(profile.speed_to_stop_in(warning), CONTACT_SPEED)


def _tightest_felt_bend(sensors: Sequence[Point], track: float) -> float:
    """The greatest curvature at which the inner wheel stays well on floor that a sensor crossed.
    No bend is ruled out if no sensor is outboard of the wheels, as then none would be left."""
    bends = []
    for x, y in ((x, abs(y)) for x, y in sensors if x > 0 and abs(y) > track / 2):
        felt = track / 2 + _KEPT_OUTBOARD * (y - track / 2)
        bends.append(2 * (y - felt) / (x**2 + y**2 - felt**2))
    return max(bends, default=math.inf)
