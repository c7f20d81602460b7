"""The station's cost, and how soon it halts. Everything is on loopback."""

import asyncio
import json
import random
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import aiohttp
import numpy as np

import trundle
from benchmarks.common import SHARED_DATA, DataOption, conclude, print_table
from trundle.station.framing import framed
from trundle.storage.recording import writer

_TRUNDLE = [sys.executable, "-m", "trundle"]
_HALF_A_SECONDS_BYTES = 35_000


@contextmanager
def _station(*arguments: object) -> Iterator[int]:
    """Yields the page's port."""
    command = [*_TRUNDLE, *map(str, arguments), "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            found = process.stdout and re.search(rb":(\d+)/", process.stdout.readline())
            assert found
            yield int(found[1])
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()


def _cleaning_for(duration: str, folder: Path) -> Path:
    path = folder / "a-while.yaml"
    path.write_text(f"mission: a-while\ntree: {{timeout: {duration}, do: {{use: clean-home}}}}")
    return path


def halting(tries: int = 20) -> None:
    """A halt sent hard behind 1,000 orders, to a robot on real-time emulators of its devices."""
    with tempfile.TemporaryDirectory() as name:
        with _station("serve", "--emulated", "--realtime", f"--out={name}") as port:
            time.sleep(6)
            sent_at = [_halt_behind_orders(port + 1) for _ in range(tries)]
        rows = Path(name, "wheels.csv").read_text().splitlines()
    log = [(float(row[0]), float(row[1])) for row in (line.split(",") for line in rows[1:])]
    were_moving = all([drive for t, drive in log if t < sent][-1] for sent in sent_at)
    took = [next(t for t, drive in log if t > sent and not drive) - sent for sent in sent_at]
    print_table([{"median ms": f"{1000 * median(took):.0f}", "most ms": f"{1000 * max(took):.0f}"}])
    conclude({"the wheels were driven": were_moving, "the drive is cut in 100 ms": max(took) < 0.1})


def _halt_behind_orders(port: int) -> float:
    order = {"type": "MANUAL_MOVE_ORDER", "direction": "LEFT", "duration": 2}
    burst = b"".join(framed(order | {"N": n}) for n in range(1000))
    with socket.create_connection(("127.0.0.1", port)) as link:
        link.sendall(framed(order))
        time.sleep(random.uniform(0.6, 0.7))
        sent_at = time.time()
        link.sendall(burst + framed({"type": "HALT_OVERRIDE"}))
        time.sleep(1)  # a link that closed would stop the robot too
    return sent_at


def viewers(rounds: int = 3) -> None:
    """The same ticks of `clean-home` with no viewer and with 20, of which one does not read."""
    rows, targets = [], {}
    for speed, duration in (("1", "1 min"), ("max", "10 min")):
        runs = [[_times(count, speed, duration) for count in (0, 20)] for _ in range(rounds)]
        (alone, alone_wall), (watched, watched_wall) = np.median(runs, axis=0)
        rows.append(
            {
                "speed": speed,
                "p99 ms, alone and watched": f"{alone:.2f}, {watched:.2f}",
                "wall s, alone and watched": f"{alone_wall:.1f}, {watched_wall:.1f}",
            }
        )
        targets[f"at speed {speed}, p99 rises by under 20%"] = watched < 1.2 * alone
    print_table(rows)
    conclude(targets)


def _times(count: int, speed: str, duration: str) -> tuple[float, float]:
    """The tick's p99 and the whole run's time."""
    with tempfile.TemporaryDirectory() as name:
        mission, report = _cleaning_for(duration, Path(name)), Path(name, "report.json")
        flags = "--view", "--paused", f"--speed={speed}", f"--out={name}"
        with _station("run", mission, *flags) as port:
            asyncio.run(_watch(f"http://127.0.0.1:{port}/ws", count, report))
        figures = json.loads(report.read_text())
        return figures["tick_ms"]["p99"], figures["wall_seconds"]


async def _watch(url: str, count: int, until: Path) -> None:
    async def read(page: aiohttp.ClientWebSocketResponse) -> None:
        async for _ in page:
            pass

    async with aiohttp.ClientSession() as session:
        pages = [await session.ws_connect(url) for _ in range(count)]
        readers = [asyncio.create_task(read(page)) for page in pages[1:]]
        await asyncio.sleep(1)
        for _ in range(100 if pages else 0):  # so that its buffers are full from the start
            await pages[0].send_json({"type": "MAP_REQUEST"})
        await asyncio.sleep(1)
        async with session.ws_connect(url) as control:
            await control.send_json({"type": "resume"})
        while not until.exists():
            await asyncio.sleep(0.5)
        assert not any(reader.done() for reader in readers)


def recording(data: DataOption = SHARED_DATA) -> None:
    """An hour's cleaning in the largest home, in chunks as small as a real-time run's."""
    writer.CHUNK_BYTES = _HALF_A_SECONDS_BYTES
    with tempfile.TemporaryDirectory() as name:
        mission = _cleaning_for("1 h", folder := Path(name))
        report = trundle.start(mission, world=data / "homes/home_07.yaml").finish(folder)
        megabytes, began = (folder / "run.mcap").stat().st_size / 1e6, time.monotonic()
        with _station("view", folder) as port:
            asyncio.run(_load(f"http://127.0.0.1:{port}/ws"))
            seconds = time.monotonic() - began
        replay = subprocess.run([*_TRUNDLE, "replay", name], capture_output=True, text=True)
    print_table([{"MB": f"{megabytes:.0f}", "opens in s": f"{seconds:.1f}"}])
    conclude(
        {
            "it lasts an hour": report["seconds"] >= 3600,
            "under 100 MB": megabytes < 100,
            "opens in under 3 s": seconds < 3,
            "no tick differs": f"No tick differs, of {report['ticks']} " in replay.stdout,
        }
    )


def idling(hours: float = 1.0) -> None:
    """Robots that stand on their docks, in chunks as small as a real-time run's."""
    writer.CHUNK_BYTES, rows = 0, []
    for robot, battery in (("vacuum", "100%"), ("vacuum", "20%"), ("rover", "100%")):
        sizes = []
        with tempfile.TemporaryDirectory() as name:
            for seconds in (60, 60 + 3600 * hours):  # the first minute is not idle
                (mission := Path(name) / "m.yaml").write_text(
                    f"mission: m\ntree: {{wait: {seconds}}}"
                )
                trundle.start(mission, robot=robot, battery=battery).finish(name)
                sizes.append((Path(name) / "run.mcap").stat().st_size / 1e6)
        daily = round((sizes[1] - sizes[0]) * 24 / hours, 1)
        rows.append({"robot": robot, "battery": battery, "MB a day": f"{daily}"})
    print_table(rows)
    conclude({"under 20 MB a day": all(float(row["MB a day"]) < 20 for row in rows)})


async def _load(url: str) -> None:
    """Until a page would have the whole history, and a moment from the middle."""
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as page:
        while '"end"' not in await page.receive_str():
            pass
        await page.send_json({"type": "seek", "time": 1800})
        while '"DONE"' not in await page.receive_str():
            pass
