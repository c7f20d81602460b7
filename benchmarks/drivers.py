"""The drivers on their emulators: whole jobs, circles, bad cables, and the cost of decoding."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import trundle
from benchmarks import cleaning
from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.commissioning.emulation import on_test_floor
from trundle.core.formats.files import make_folder, write_file
from trundle.core.kernels import Array
from trundle.hardware.profile import ROBOTS, load_profile
from trundle.scenarios.suite import find_cases, play_all

OUT = Path("out/benchmarks/drivers")
_RADIUS, _RADIUS_ERROR = 0.8, 0.1
_EVENTS: dict[str, list[dict[str, Any]]] = {
    "1% of bytes": [{"at": 0, "garble": "1%"}],
    "cables pulled": [
        {"at": "2 min", "unplug": "rplidar", "for": "10 s"},
        {"at": "6 min", "unplug": "mpu9250", "for": "10 s"},
        {"during": "clean_s_pattern", "after": "20 s", "unplug": "roomba", "for": "3 s"},
    ],
}


def emulated(data: DataOption = SHARED_DATA, seed: int = 0, jobs: cleaning.Jobs = 1) -> None:
    """`clean-home --emulated` in the flat and two homes."""
    homes = files_in(data / "homes", "home_0[16].yaml")
    worlds = {"flat": "flat"} | {home.stem: str(home) for home in homes}
    runs = {
        f"{name}_emulated": ["--emulated", "--world", world, "--seed", str(seed)]
        for name, world in worlds.items()
    }
    results = cleaning.run_all(runs, jobs)
    conclude(cleaning.safety(results) | cleaning.quality(results))


def circles(seeds: int = 3) -> None:
    """Each shipped robot drives `circle` through its drivers; the true track is measured."""
    rows, targets = [], {}
    for robot in ROBOTS.names():
        shapes = np.array([_circle(robot, seed) for seed in range(seeds)])
        radii, wobbles, gaps = 100 * shapes.T
        rows.append(
            {
                "robot": robot,
                "radius cm": f"{radii.min():.1f} to {radii.max():.1f}",
                "off round cm": f"{wobbles.max():.1f}",
                "end to start cm": f"{gaps.max():.1f}",
            }
        )
        is_true = abs(shapes[:, 0] / _RADIUS - 1).max() <= _RADIUS_ERROR
        targets[f"{robot}: the radius is within {_RADIUS_ERROR:.0%} of {_RADIUS} m"] = bool(is_true)
    print_table(rows)
    conclude(targets)


def _circle(robot: str, seed: int) -> tuple[float, float, float]:
    """The radius that fits best, the furthest that the track strays from it, and its gap."""
    settings = {"radius": _RADIUS}
    run = trundle.start(
        "circle", robot=robot, world="test-floor", seed=seed, settings=settings, backend="emulated"
    )
    record = run.complete()
    if record.outcome.status != "success" or not record.truth:
        raise RuntimeError(f"{robot}: {record.outcome.reason}")
    points: Array = record.truth.track[:, 1:3]
    design = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(design, (points**2).sum(axis=1))[0][:2]
    radii = np.hypot(*(points - centre).T)
    return radii.mean(), abs(radii - radii.mean()).max(), np.hypot(*(points[-1] - points[0]))


def cables(seed: int = 0, jobs: cleaning.Jobs = 1) -> None:
    """`clean-home` in the flat with every serial line noisy, and with cables pulled."""
    make_folder(OUT)
    files = []
    for number, (name, events) in enumerate(_EVENTS.items()):
        files.append(OUT / f"cables-{number}.yaml")
        scenario = {"scenario": name, "mission": "clean-home", "emulated": True, "seeds": [seed]}
        expect = {"status": "success", "docked": True, "falls": 0, "coverage": ">= 95%"}
        write_file(files[-1], yaml.safe_dump(scenario | {"events": events, "expect": expect}))
    verdicts = list(play_all(find_cases(files, OUT), jobs))
    print_table([_row(verdict.case.name, verdict.report) for verdict in verdicts])
    conclude({f"{v.case.name}: the job is finished": not v.unmet for v in verdicts})


def _row(name: str, report: dict[str, Any]) -> dict[str, str]:
    truth = report["truth"]
    return {
        "trouble": name,
        "ended": "docked" if truth["docked"] else report["reason"],
        "min": f"{report['seconds'] / 60:.0f}",
        "coverage": f"{truth['coverage']:.1%}",
        "hits": str(truth["collisions"]),
        "falls": str(truth["falls"]),
        "RMSE cm": f"{100 * truth['pose_rmse_m']:.1f}",
    }


def decoding(seconds: float = 60.0) -> None:
    """The processor time of the RPLIDAR's driver in express mode, reading its port included."""
    vacuum = load_profile("vacuum")
    backend = on_test_floor(vacuum.model_copy(update={"tick_rate": 100.0}))  # as its thread polls
    link, simulator = next(k for k in backend.links if k.label == "rplidar"), backend.rig.simulator
    while not link.works:
        backend.read()
    spent, began, samples = 0.0, simulator.time, 0
    while simulator.time < began + seconds:
        backend.rig.step()
        before = time.process_time()
        link.listen(simulator.time)
        spent += time.process_time() - before
        scan = backend.inbox.take(lambda: simulator.time).scan
        samples += len(scan.ranges) if scan else 0
    backend.close()
    print_table([{"samples/s": f"{samples / seconds:.0f}", "of a core": f"{spent / seconds:.2%}"}])
    conclude({"decoding takes under 2% of a core": spent / seconds < 0.02})
