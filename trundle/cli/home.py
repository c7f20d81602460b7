"""`trundle home`: describe and draw a saved home, or forget parts of it."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trundle.cli import options
from trundle.core.errors import InputError, Place


class Part(StrEnum):
    """A part of the robot's memory that `--forget` can remove."""

    DROPS, DIRT, JOB = "drops", "dirt", "job"


def home(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[DIR]", help="By default, the folder that --real uses."),
    ] = None,
    robot: options.RobotOption = "vacuum",
    forget: Annotated[
        list[Part] | None, typer.Option(help="Take this out of the robot's memory.")
    ] = None,
) -> None:
    """Tell what a home holds, and draw it."""
    from trundle.core.formats.files import is_file, write_file
    from trundle.hardware.profile import load_profile
    from trundle.storage.home.folder import HomeFolder, default_folder
    from trundle.storage.home.picture import picture_of
    from trundle.storage.home.summary import describe

    folder = HomeFolder(path or default_folder(load_profile(robot).robot))
    if not (is_file(folder.markings_file) or is_file(folder.memory_file)):
        raise InputError.at(Place(str(folder.path)), "is no home; a run with --home makes one")
    markings, runs = folder.markings(), folder.runs()
    if forget:
        with folder.claimed():
            if memory := folder.memory():
                write_file(folder.memory_file, memory.without(*forget).pack())
    typer.echo(describe(memory := folder.memory(), markings, runs))
    if memory:
        folder.write_picture(picture_of(memory, markings))
        typer.echo(f"See {folder.picture_file}, and edit {folder.markings_file}.")
