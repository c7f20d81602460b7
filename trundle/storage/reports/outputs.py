"""The files in a run's folder."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from trundle.control.avoidance.experience import save_experience
from trundle.core.formats.files import replacing, write_file
from trundle.core.formats.ros_map import save_ros_map
from trundle.storage.pictures.page import as_png
from trundle.storage.recording.parts import NEWEST
from trundle.storage.reports.folders import folder_for_run
from trundle.storage.reports.picture import draw_run
from trundle.storage.reports.record import Record
from trundle.storage.reports.sections import sections_of

REPORT_FORMAT = 1  # the version of report.json's layout


def report_of(record: Record) -> dict[str, Any]:
    """The content of report.json: outcome, timing, the robot's estimates, and any ground truth."""
    robot, costmap = record.robot, record.robot.costmap.snapshot()
    milliseconds = 1000 * record.tick_seconds if len(record.tick_seconds) else np.zeros(1)
    p50, p99, longest = np.percentile(milliseconds, [50, 99, 100]).round(3).tolist()
    report = {
        "format": REPORT_FORMAT,
        "mission": record.mission,
        "robot": robot.profile.robot,
        "status": record.outcome.status,
        "reason": record.outcome.reason,
        "seconds": robot.time,
        "wall_seconds": round(record.wall_seconds, 3),
        "ticks": record.tick_count,
        "tick_ms": {"p50": p50, "p99": p99, "max": longest},
        "avoidance": record.hand_offs.counts(),
        "belief": {
            "job": costmap.scope.name,
            "coverage": costmap.coverage,
            "area_m2": costmap.area(costmap.owed),
            "left_out": [
                {"name": piece.name, "area_m2": round(piece.area, 2), "cause": piece.cause}
                for piece in record.left_out
            ],
            "estimated_seconds": record.cleaning_job.estimated_seconds,
            "room_size_m": record.cleaning_job.room_size and list(record.cleaning_job.room_size),
            "battery": robot.battery_state.charge,
            "docked": robot.battery_state.on_charger,
            "pose": list(robot.pose_filter.pose),
            "rooms": [
                {"name": room.name, "area_m2": room.area, "centre": list(room.centre)}
                for room in (record.room_map.rooms if record.room_map else ())
            ],
            **{
                key: value
                for section in sections_of(record)
                for key, value in section.belief().items()
            },
        },
    }
    if truth := record.truth:
        report |= {"world": truth.world, "seed": truth.seed, "truth": truth.measures}
    return report


def write_outputs(record: Record, folder: Path, recording: Path | None = None) -> dict[str, Any]:
    """Write a run's files, with a copy of any `recording` made elsewhere, and return its report.

    report.json is written last, so if it is new, so is everything else.
    """
    with folder_for_run(
        folder, record.inputs, record.robot, *[NEWEST] * bool(recording)
    ) as results:
        if folder != record.folder:
            results.clear()
        with results.writing() as drafts:
            if recording:
                write_file(drafts / NEWEST, recording.read_bytes())
            return _write_files(record, drafts)


def _write_files(record: Record, folder: Path) -> dict[str, Any]:
    save_ros_map(record.robot.map.occupancy.to_ros_map(), folder / "map.yaml")
    if record.truth:
        with replacing(folder / "truth.csv") as file:
            formats, header = "%.3f,%.5f,%.5f,%.5f,%d,%.5f", ",".join(record.truth.track_columns)
            np.savetxt(file, record.truth.track, fmt=formats, header=header, comments="")
    save_experience(record.hand_offs.experience, folder / "experience.npz")
    write_file(folder / "run.png", as_png(draw_run(record)))
    for section in sections_of(record):
        section.write(folder)
    report = report_of(record)
    write_file(folder / "report.json", json.dumps(report, indent=2) + "\n")
    return report
