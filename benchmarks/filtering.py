"""The pose filter: slow encoders, the magnetometer, and slip."""

import math
from statistics import fmean

import numpy as np

from benchmarks.common import conclude, print_table, shipped
from benchmarks.roaming import Roaming, altered
from trundle.sim.world import Magnet

MAGNETS = [Magnet((2.0, 3.0), 60.0, 0.5), Magnet((4.2, 2.8), -40.0, 0.4)]
UNDER_THE_START = Magnet((3.2, 1.5), 60.0, 0.5)


def filtering(seeds: int = 5) -> None:
    """The pose filter: slow encoders, the magnetometer, and slip."""
    conclude(_encoders(range(seeds)) | _compass(range(seeds)) | _slip(range(seeds)))


def _rms(values: list[float]) -> float:
    return math.sqrt(fmean(value**2 for value in values))


def _encoders(seeds: range) -> dict[str, bool]:
    rows, errors = [], {}
    for robot in shipped("rover", "vacuum", "sonar-vacuum"):
        for rate in (20, 4):
            places, speeds = [], []
            for run in (Roaming(altered(robot, encoder_rate=rate), seed) for seed in seeds):
                for _ in run.roam(60):
                    places.append(run.distance_error)
                    speeds.append(run.filter.velocity.linear - run.body.velocity.linear)
            errors[robot, rate] = _rms(places)
            cells = robot, f"{rate} Hz", f"{100 * _rms(places):.2f}", f"{100 * _rms(speeds):.2f}"
            rows.append(dict(zip(("robot", "wheels", "cm", "cm/s"), cells, strict=True)))
    print_table(rows)
    is_close = all(errors[robot, 4] < errors[robot, 20] + 0.005 for robot, _ in errors)
    return {"wheels at 4 Hz cost under 5 mm": is_close}


def _compass(seeds: range) -> dict[str, bool]:
    robot, ranging = shipped("sonar-vacuum", "rover")[0], ("sonar", "lidar")
    cases = {
        "gyro alone": (("magnetometer", *ranging), []),
        "with magnetometer": (ranging, []),
        "among two magnets": (ranging, MAGNETS),
        "starting over a magnet": (ranging, [UNDER_THE_START]),
    }
    rows, worst = [], {}
    for name, (without, magnets) in cases.items():
        runs = (Roaming(altered(robot, without), seed, magnets) for seed in seeds)
        errors = [run.heading_error for run in runs for _ in run.roam(20 * 60)]
        worst[name] = max(errors)
        rows.append({"20 min": name, "RMS": f"{_rms(errors):.1f}°", "worst": f"{max(errors):.1f}°"})
    print()
    print_table(rows)
    del worst["gyro alone"]
    return {"the magnetometer holds the heading within 10 degrees": max(worst.values()) < 10}


def _slip(seeds: range) -> dict[str, bool]:
    rows, delays, false_alarms = [], list[float](), 0
    for robot, rate in (("rover", 20), ("rover", 4), ("vacuum", 20)):
        learnt, alarms = [], 0
        noticed: dict[str, list[float]] = {"both wheels": [], "one wheel": []}
        for run in (Roaming(altered(robot, encoder_rate=rate), seed) for seed in seeds):
            alarms += sum(run.filter.is_slipping for _ in run.roam(120))
            learnt.append(run.filter.steady_slip)
            for name, extra in (("both wheels", (0.4, 0.4)), ("one wheel", (0.0, 0.7))):
                run.body.wheels["extra_slip"] = extra
                times = [time for time in run.roam(5) if run.filter.is_slipping]
                noticed[name].append(min(times, default=math.inf))
                run.body.wheels["extra_slip"] = 0.0
                alarms += sum(run.filter.is_slipping and time > 3 for time in run.roam(10))
        delays, false_alarms = [*delays, *np.ravel([*noticed.values()])], false_alarms + alarms
        rows.append(
            {"robot": robot, "wheels": f"{rate} Hz", "false alarms": str(alarms)}
            | {"steady slip": f"{min(learnt):.1%} to {max(learnt):.1%}"}
            | {name: f"{min(times):.1f} to {max(times):.1f} s" for name, times in noticed.items()}
        )
    print()
    print_table(rows)
    return {"every slip is noticed": max(delays) < math.inf, "no false alarm": not false_alarms}
