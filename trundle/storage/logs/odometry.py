"""Choosing a bag's odometry, and carrying it over to the laser."""

import re
from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array
from trundle.core.wording import counted
from trundle.storage.logs.clocks import clock_gap, mended, uncovered
from trundle.storage.logs.frames import Mount, Sample, flattened, is_map
from trundle.storage.logs.messages import Messages
from trundle.storage.logs.trajectories import carried

_NOT_ODOMETRY = re.compile(r"truth|mocap|vicon|optitrack|gps|(?<![a-z])gt(?![a-z])", re.IGNORECASE)


class Source(NamedTuple):
    """A source of odometry in a bag, a topic or a tf link, with the laser's mount on its body."""

    name: str
    samples: list[Sample]
    body: str  # the frame that the mount is given in
    mount: Mount


def find_odometry(messages: Messages, laser: str) -> Source | None:
    """The best odometry that moves: a topic that tf joins to the laser, then tf, then any topic."""
    frames = messages.frames
    body, odometry_frame = frames.body_of(laser)
    on_body = frames.on_body(laser)
    joined, loose = [], []
    for (topic, parent, child), samples in sorted(
        messages.odometry.items(), key=lambda item: (not item[0][0].endswith("odom"), -len(item[1]))
    ):
        if _NOT_ODOMETRY.search(topic) or (is_map(parent) and "odom" not in topic):
            continue
        if mount := frames.mount(laser, child):
            joined.append(Source(topic, samples, child, mount))
        else:
            loose.append(Source(topic, samples, body, on_body))
    if odometry_frame:
        joined.append(Source(f"tf {odometry_frame} -> {body}", frames.samples(body), body, on_body))
    return next((source for source in joined + loose if _moves(source.samples)), None)


def laser_track(source: Source, scan_times: Array, notes: list[str]) -> Array:
    """Rows of time and the laser's pose. `scan_times` has rows of stamp and time received."""
    table = flattened(source.samples)
    table[:, 0] = mended(table[:, 0], table[:, 1])
    if gap := clock_gap(scan_times, table[:, :2]):
        notes.append(f"the odometry is on another clock than the scans, and is moved {gap:+.2f} s")
    times, firsts = np.unique(table[:, 0] + gap, return_index=True)
    if missed := uncovered(scan_times[:, 0], times):
        notes.append(f"the odometry starts too late or ends too soon for {counted(missed, 'scan')}")
    return np.column_stack([times, carried(table[firsts, 2:], source.mount.pose)])


def _moves(samples: list[Sample]) -> bool:
    """Whether the pose ever changes. Robots without encoders often publish a constant one."""
    return any(sample[2:] != samples[0][2:] for sample in samples)
