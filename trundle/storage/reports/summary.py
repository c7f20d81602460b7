"""A report in a few lines for people."""

from collections.abc import Iterable
from typing import Any

from trundle.core.wording import clock
from trundle.perception.home.cleaning_job import LeftOut, Scope
from trundle.storage.reports.sections import ReportSection

_FAR = 0.49  # metres; the referee measures clearance only up to half a metre
_INDENT = 11  # of the text beside each word


def summarise(report: dict[str, Any], sections: Iterable[ReportSection] = ()) -> str:
    """The summary of a report that is printed when a run ends, with the sections' own lines."""
    belief, truth = report["belief"], report.get("truth")
    where = "on the dock" if belief["docked"] else "off the dock"
    lines = {
        "time": f"{clock(report['seconds'])} for the robot, {report['wall_seconds']:.0f} s here",
        "ended": f"{where}, battery {belief['battery']:.0%}",
    }
    if belief["area_m2"]:
        lines["mapped"] = f"{belief['area_m2']:.1f} m² of floor, rooms: {len(belief['rooms'])}"
    for section in sections:
        lines |= section.lines()
    if size := belief["room_size_m"]:
        lines["room"] = f"{size[0]:.2f} by {size[1]:.2f} m"
    if belief["estimated_seconds"]:
        lines["time"] += f"; it had estimated {clock(belief['estimated_seconds'])}"
    if belief["coverage"]:
        lines["cleaned"] = f"{belief['coverage']:.1%} by its own count"
        if belief["job"] != Scope().name:
            lines["cleaned"] += f", of {belief['job']}"
        elif truth and truth["coverage"]:
            of = " of the truly open floor" if belief["left_out"] else " in truth"
            lines["cleaned"] += f", {truth['coverage']:.1%}{of}"
            lines["cleaned"] += f", path ratio {truth['path_ratio']:.2f}"
    if belief["left_out"]:
        pieces = (LeftOut(*piece.values()) for piece in belief["left_out"])
        lines["left out"] = "\n".ljust(_INDENT + 1).join(map(str, pieces))
    if report["avoidance"]["hand_offs"]:
        counts = report["avoidance"].items()
        lines["avoided"] = ", ".join(f"{name.replace('_', '-')}: {n}" for name, n in counts)
    if truth:
        lines["safety"] = f"collisions: {truth['collisions']}, falls: {truth['falls']}"
        if truth["clearance_m"] is not None and truth["clearance_m"] < _FAR:
            lines["safety"] += f", closest pass {truth['clearance_m'] * 100:.1f} cm"
    head = f"{report['mission']}: {report['status']} ({report['reason']})"
    return "\n".join([head, *(f"  {name:8} {text}" for name, text in lines.items())])
