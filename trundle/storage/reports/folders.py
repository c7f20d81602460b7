"""What `run`, `slam` and `rooms` write, and the claiming of a folder for each."""

from collections.abc import Collection
from pathlib import Path

from trundle.behaviours.robot import Robot
from trundle.core.formats.results import Results, ResultsFolder
from trundle.core.formats.views import inputs_so_far, real
from trundle.storage.recording import parts
from trundle.storage.reports.sections import files_of_sections

WHEELS = "wheels.csv"

_GROWING = {parts.NEWEST: parts.SIGNATURE, parts.OLDER: parts.SIGNATURE, WHEELS: rb"^unix_time,"}
_MAP = "map.pgm", "map.yaml"
_RUN = Results(
    (*_MAP, "truth.csv", "experience.npz", "run.png", "report.json"),
    rb'^{\s+"format": \d+,\s+"mission": ',
    growing=_GROWING,
)
_SLAM = Results(
    (*_MAP, "trajectory.tum", "map.png", "slam.json"),
    rb'^{\s+"format": \d+,\s+"scans": ',
    growing=_GROWING,
)
_ROOMS = Results(("labels.png", "rooms.png", "rooms.json"), rb'^{\s+"format": \d+,\s+"method": ')


def folder_for_run(path: Path, inputs: Collection[Path], robot: Robot, *more: str) -> ResultsFolder:
    """Claim a folder for a run that writes `more` files besides those of its report.

    A file of an app's, such as a light table, may be among the inputs.
    """
    of_apps = files_of_sections(robot)
    results = _RUN._replace(names=(*more, *of_apps, *_RUN.names), carried_on=of_apps)
    return ResultsFolder(path, results, (_SLAM, _ROOMS), inputs)


def folder_for_slam(path: Path, log: Path) -> ResultsFolder:
    """Claim a folder for the map of a log, and clear it unless the log is its own run's."""
    is_own_run = real(log) in (real(path), real(path / parts.NEWEST))
    folder = ResultsFolder(path, _SLAM, (_RUN, _ROOMS), {*inputs_so_far(), real(log)})
    if not is_own_run:
        folder.clear()
    return folder


def folder_for_rooms(path: Path) -> ResultsFolder:
    """Claim a folder for the rooms of a map, which may lie there too."""
    return ResultsFolder(path, _ROOMS)
