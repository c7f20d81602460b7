"""A home in a few lines for people."""

from collections import Counter

from trundle.perception.home.arranging import arranged
from trundle.perception.home.markings import Markings
from trundle.perception.home.memory import Memory
from trundle.perception.rooms.room_map import RoomMap
from trundle.storage.home.folder import PastRun

_RUNS_SHOWN = 10


def describe(memory: Memory | None, markings: Markings, runs: list[PastRun]) -> str:
    """The text of `trundle home`: rooms, markings, dock, unfinished job and recent runs."""
    lines = [] if memory else ["No map yet: run map-home or clean-home with --home."]
    if memory and memory.rooms:
        lines += ["Rooms", *_rooms(arranged(memory.rooms, markings), memory, markings)]
    if markings.zones:
        lines.append(f"Zones: {', '.join(zone.name for zone in markings.zones)}")
    lines.append(
        f"Keep-out zones: {len(markings.keep_out)}; virtual walls: {len(markings.virtual_walls)}"
    )
    if memory:
        dock = "({:.2f}, {:.2f})".format(*memory.berth) if memory.berth else "not known"
        lines.append(f"Dock: {dock}; points on edges of drops: {len(memory.drops)}")
    if memory and memory.unfinished:
        lines.append(f"Unfinished job: {memory.unfinished}")
    if runs:
        lines += [f"Runs, {len(runs)} in all", *map(_run, runs[-_RUNS_SHOWN:])]
    return "\n".join(lines)


def _rooms(rooms: RoomMap, memory: Memory, markings: Markings) -> list[str]:
    dirt = Counter[str]()
    for x, y, amount in memory.dirt:
        dirt[rooms.room_at((x, y)).name] += amount
    width, total = max(len(room.name) for room in rooms.rooms), sum(dirt.values())
    lines = [
        f"  {room.name:{width}} {room.area:5.1f} m²"
        + (f"  {dirt[room.name] / total:.0%} of the dirt" if dirt[room.name] > 0 < total else "")
        for room in rooms.rooms
    ]
    return lines + [
        f"  '{seed.name}' names no room: its point is in '{rooms.room_at(seed.at)}'"
        for seed in markings.rooms
        if not rooms.named(seed.name)
    ]


def _run(run: PastRun) -> str:
    line = f"  {run.began[:16].replace('T', ' ')}  {run.mission}: {run.status}"
    if run.status in ("failure", "error"):
        line += f" ({run.reason})"
    if run.seconds:
        line += f", {run.seconds / 60:.0f} min"
    return line + (f", {run.coverage:.0%} of {run.area_m2:.0f} m²" if run.coverage else "")
