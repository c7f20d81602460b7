"""`trundle slam`: build a map and a trajectory from a laser log, and optionally score them."""

import json
import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from trundle.cli import options

if TYPE_CHECKING:
    from trundle.storage.logs.relations import Score

FORMAT = 1  # the version of slam.json's layout


def slam(
    context: typer.Context,
    path: Annotated[
        Path, typer.Argument(metavar="LOG", help="A CARMEN log, a ROS bag or a run's recording.")
    ],
    out: options.OutOption = Path("out"),
    relations: Annotated[
        Path | None, options.flag("FILE", "Score the trajectory by these relations.")
    ] = None,
    topic: Annotated[str | None, options.flag("NAME", "A bag's laser, if it has several.")] = None,
    resolution: Annotated[str, options.flag("LENGTH", "The side of the map's cells.")] = "5 cm",
) -> None:
    """Make a map and a trajectory from a laser's log."""
    began = time.perf_counter()
    from pydantic import Field, create_model

    from trundle.core.bar import Bar
    from trundle.core.formats.files import write_file
    from trundle.core.formats.flags import from_flags
    from trundle.core.formats.ros_map import save_ros_map
    from trundle.core.units import Length
    from trundle.core.wording import counted
    from trundle.storage.logs.mapping import survey
    from trundle.storage.logs.reading import read_log
    from trundle.storage.logs.relations import read_relations
    from trundle.storage.logs.trajectories import write_tum
    from trundle.storage.pictures.page import as_png
    from trundle.storage.reports.folders import folder_for_slam
    from trundle.storage.reports.map_picture import draw_map

    flags = create_model("Flags", resolution=(Length, Field(ge=0.01, le=1)))
    side = from_flags(flags, resolution=resolution).model_dump()["resolution"]
    reference, log = read_relations(relations) if relations else None, read_log(path, topic)
    if reference:
        reference.matches(log.stamps)  # a wrong file is told before the long wait
    results = context.with_resource(folder_for_slam(out, path))
    for note in log.notes:
        typer.echo(note)
    with Bar(len(log.scans)) as bar:
        found = survey(log, side, bar.show)
    summary = f"{counted(len(log.scans), 'scan')}, {counted(found.loops, 'loop')} closed"
    picture = draw_map(found.ros_map, found.poses, f"{path.resolve().name}: {summary}")
    report: dict[str, Any] = {
        "format": FORMAT,
        "scans": len(log.scans),
        "loops": found.loops,
        "seconds": float(log.stamps.max() - log.stamps.min()),
        "wall_seconds": round(time.perf_counter() - began, 3),
        "notes": log.notes,
    }
    typer.echo(f"{summary}; {report['seconds']:.0f} s of log took {report['wall_seconds']:.1f} s.")
    if reference:
        report["relations"] = _tell(reference.score(log.stamps, found.poses))
    with results.writing() as drafts:
        save_ros_map(found.ros_map, drafts / "map.yaml")
        write_tum(drafts / "trajectory.tum", log.stamps, found.poses)
        write_file(drafts / "map.png", as_png(picture))
        write_file(drafts / "slam.json", json.dumps(report, indent=2) + "\n")
    typer.echo(f"Results are in {out}; start with map.png.")


def _tell(score: "Score") -> dict[str, float]:
    from trundle.core.wording import counted

    degrees, spread = math.degrees(score.rotation), math.degrees(score.rotation_std)
    typer.echo(
        f"Mean error over {counted(score.matched, 'relation')}: "
        f"{score.translation:.4f} ± {score.translation_std:.4f} m, "
        f"{degrees:.3f} ± {spread:.3f} degrees."
    )
    if score.unmatched:
        typer.echo(f"{score.unmatched:,} more name a time at which there is no scan.")
    return {
        "matched": score.matched,
        "unmatched": score.unmatched,
        "translation_m": score.translation,
        "rotation_deg": degrees,
    }
