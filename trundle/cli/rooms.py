"""`trundle rooms`: segment a ROS map into rooms."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from trundle.cli import options
from trundle.core.errors import InputError, Place


def rooms(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(metavar="MAP", help="A ROS map's YAML file.")],
    out: options.OutOption = Path("out"),
    method: Annotated[
        Literal["doorways", "trapezoids"],
        typer.Option(help="Trapezoids come with viewpoints from which all the floor is seen."),
    ] = "doorways",
) -> None:
    """Split a map into rooms, with their areas, outlines, doors and neighbours."""
    from trundle.core.formats.kinds import expect_kind
    from trundle.core.formats.ros_map import FREE, load_ros_map
    from trundle.core.wording import counted
    from trundle.perception.rooms.survey import survey
    from trundle.storage.reports.folders import folder_for_rooms
    from trundle.storage.reports.room_files import MOST_ROOMS, write_rooms

    place = Place(str(path))
    if path.suffix.lower() in (".pgm", ".png", ".bmp", ".jpg", ".jpeg"):
        raise InputError.at(place, "this is a picture; give the map's YAML file, which names it")
    expect_kind(path, "world")
    ros_map = load_ros_map(path)
    free = ros_map.cells == FREE
    if not free.any():
        raise InputError.at(place, "the map has no free floor; check 'negate' and 'free_thresh'")
    results = context.with_resource(folder_for_rooms(out))
    found = survey(free, ros_map.resolution, method)
    if not found.rooms:
        raise InputError.at(place, "no floor is wide enough for a room; check 'resolution'")
    if len(found.rooms) > MOST_ROOMS:
        raise InputError.at(place, f"the map has more than the limit of {MOST_ROOMS:,} rooms")
    if viewpoints := found.viewpoints:
        summary = (
            f"{counted(len(found.rooms), 'trapezoid')}; {viewpoints.seen:.1%} of the floor is seen "
            f"from {counted(len(viewpoints.points), 'viewpoint')}"
        )
    else:
        summary = f"{counted(len(found.rooms), 'room')}, {counted(len(found.doors), 'door')}"
    with results.writing() as drafts:
        write_rooms(found, ros_map, method, f"{path.name}: {summary}", drafts)
    typer.echo(f"{summary}.\nResults are in {out}; start with rooms.png.")
