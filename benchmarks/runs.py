"""Running `trundle` as a user would, in a process of its own."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from resource import struct_rusage
from typing import Any


@dataclass(frozen=True)
class Result:
    name: str
    report: dict[str, Any]
    megabytes: float

    def truth(self, measure: str) -> float:
        return float(self.report["truth"][measure] or 0.0)

    @property
    def succeeded(self) -> bool:
        return bool(self.report["status"] == "success" and self.truth("docked"))

    @property
    def own_error(self) -> float:
        return float(self.report["belief"]["coverage"] - self.truth("coverage"))

    @property
    def estimate_error(self) -> float:
        return float((self.report["belief"]["estimated_seconds"] or 0) / self.report["seconds"] - 1)

    @property
    def working_seconds(self) -> float:
        return float(self.report["seconds"] - self.truth("charging_seconds"))

    @property
    def square_metres_a_minute(self) -> float:
        return self.truth("coverage") * self.truth("cleanable_m2") / (self.working_seconds / 60)

    @property
    def speed(self) -> float:
        """Time on the charger is not counted as simulated, yet its cost stays in the wall time."""
        return float(self.working_seconds / self.report["wall_seconds"])


def command(*words: str) -> tuple[str, float]:
    """What `trundle` says to those, and the most megabytes that it holds."""
    line = [sys.executable, "-m", "trundle", *words]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        said = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    return said, megabytes_of(usage)


def megabytes_of(usage: struct_rusage) -> float:
    """At the peak."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def clean(name: str, options: list[str], out: Path) -> Result:
    folder = out / name
    (folder / "report.json").unlink(missing_ok=True)
    said, megabytes = command("run", "clean-home", "--out", str(folder), *options)
    if not (folder / "report.json").exists():
        raise RuntimeError(f"{name} left no report:\n{said}")
    print(f"{name} done", file=sys.stderr)
    return Result(name, json.loads((folder / "report.json").read_text()), megabytes)
