"""Reading ROS 1 and ROS 2 bags into a `Log`."""

import math
from collections import Counter
from pathlib import Path

import numpy as np

from trundle.core.errors import InputError, Place, unknown
from trundle.core.wording import counted
from trundle.hardware.backend import Scan
from trundle.storage.logs.clocks import mended
from trundle.storage.logs.frames import Mount
from trundle.storage.logs.log import Log
from trundle.storage.logs.messages import Messages, Sweep
from trundle.storage.logs.odometry import find_odometry, laser_track
from trundle.storage.logs.ranges import max_range_of, reach_of, returns_only
from trundle.storage.logs.timing import retimed
from trundle.storage.logs.trajectories import describe, poses_at

_LEVEL = math.cos(math.radians(15))  # the least uprightness of a laser that counts as level


def read_bag(place: Place, files: list[Path], scan_topic: str | None, notes: list[str]) -> Log:
    """Read one laser's scans and odometry from a bag's files. Choices made are added to `notes`."""
    messages = Messages(files, notes)
    topic = _chosen_topic(messages, scan_topic, place)
    others = ", ".join(sorted(messages.sweeps.keys() - {topic}))
    notes.append(f"scans from {topic}" + (f", and not from {others}" if others else ""))
    sweeps = _in_order(messages.sweeps[topic], notes)
    laser = sweeps[0].frame

    source = find_odometry(messages, laser)
    body, mount = (source.body, source.mount) if source else _mount_of(messages, laser)
    notes.append(f"odometry from {source.name}" if source else "there is no odometry that moves")
    notes.append(_about_mount(laser, body, mount))

    stated = max(sweep.max_range for sweep in sweeps)
    reach = reach_of([sweep.ranges for sweep in sweeps], stated)
    scans = [_scan(sweep, reach, is_mirrored=mount.uprightness < 0) for sweep in sweeps]
    max_range = max_range_of([scan.ranges for scan in scans], reach)
    stamps = np.array([sweep.stamp for sweep in sweeps])
    if source is None:
        return Log(stamps, scans, None, max_range, notes)
    track = laser_track(source, np.array([(s.stamp, s.received) for s in sweeps]), notes)
    scans, track = retimed(stamps, scans, track, notes)
    has_beam_times = any(scan.times[0] != scan.times[-1] for scan in scans)
    odometry = track if has_beam_times else track[:0]
    return Log(stamps, scans, poses_at(stamps, track), max_range, notes, odometry)


def _chosen_topic(messages: Messages, wanted: str | None, place: Place) -> str:
    """The scan topic: the one wanted, or else a level laser, usually named, that saw the most."""
    if not messages.sweeps:
        damage = f"; those on {', '.join(messages.damaged)} are damaged" if messages.damaged else ""
        raise InputError.at(place, f"has no sensor_msgs/LaserScan messages{damage}")
    if wanted:
        for topic in messages.sweeps:
            if topic.lstrip("/") == wanted.lstrip("/"):
                return topic
        raise InputError.at(place, unknown("scan topic", wanted, messages.sweeps))

    def merit(topic: str) -> tuple[bool, bool, float]:
        sweeps = messages.sweeps[topic]
        is_level = abs(_mount_of(messages, sweeps[0].frame)[1].uprightness) > _LEVEL
        seen = sum(abs(sweep.angle_step) * len(sweep.ranges) for sweep in sweeps)
        return is_level, topic.lstrip("/") in ("scan", "base_scan"), seen

    return max(sorted(messages.sweeps), key=merit)


def _mount_of(messages: Messages, laser: str) -> tuple[str, Mount]:
    return messages.frames.body_of(laser)[0], messages.frames.on_body(laser)


def _about_mount(laser: str, body: str, mount: Mount) -> str:
    if laser == body:
        return f"tf gives '{laser}' no mount, so it is taken to be central and to face ahead"
    note = f"the laser is at {describe(mount.pose)} on {body}"
    if mount.uprightness < 0:
        note += ", upside down"
    if abs(mount.uprightness) < _LEVEL:
        tilt = math.degrees(math.acos(abs(mount.uprightness)))
        note += f"; it is tilted by {tilt:.0f} degrees, which will spoil the map"
    return note


def _in_order(sweeps: list[Sweep], notes: list[str]) -> list[Sweep]:
    """The sweeps sorted by mended stamp, of one laser only, though several may share a topic."""
    ((frame, count),) = Counter(sweep.frame for sweep in sweeps).most_common(1)
    if count < len(sweeps):
        notes.append(f"skipped {counted(len(sweeps) - count, 'scan')} not in the frame '{frame}'")
        sweeps = [sweep for sweep in sweeps if sweep.frame == frame]
    given, received = np.array([(sweep.stamp, sweep.received) for sweep in sweeps]).T
    stamps = mended(given, received)
    if unset := int(np.count_nonzero(stamps != given)):
        notes.append(f"the time of recording stands in for the stamp of {counted(unset, 'scan')}")
    order = np.argsort(stamps, kind="stable")
    return [sweeps[index]._replace(stamp=float(stamps[index])) for index in order]


def _scan(sweep: Sweep, reach: float, is_mirrored: bool) -> Scan:
    """The sweep as a scan, counter-clockwise from above, however the laser turns and is mounted."""
    beams = np.arange(len(sweep.ranges))
    angles = (sweep.first_angle + sweep.angle_step * beams) * (-1 if is_mirrored else 1)
    ranges = returns_only(sweep.ranges, min(reach, sweep.max_range), sweep.min_range)
    scan = Scan(angles, ranges, sweep.stamp + sweep.time_step * beams)
    return scan if angles[0] < angles[-1] else Scan(*(part[::-1].copy() for part in scan))
