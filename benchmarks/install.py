"""Installing as a user would, and cleaning the flat from another folder."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import REPOSITORY, conclude


def install() -> None:
    """The last commit, from a built wheel and from a git URL, each into an empty venv."""
    url = f"git+{REPOSITORY.as_uri()}"
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", name, url]
        subprocess.run(build, check=True)
        sources = {"a wheel": str(next(scratch.glob("trundle-*.whl"))), "a git URL": url}
        conclude(
            {
                f"clean-home succeeds when installed from {kind}": _works(source, scratch / str(n))
                for n, (kind, source) in enumerate(sources.items())
            }
        )


def _works(source: str, folder: Path) -> bool:
    programs = folder / "venv" / "bin"
    subprocess.run([sys.executable, "-m", "venv", programs.parent], check=True)
    subprocess.run([programs / "pip", "install", "--quiet", source], check=True)
    run = subprocess.run([programs / "trundle", "run", "clean-home"], cwd=folder, check=False)
    return run.returncode == 0 and (folder / "out" / "run.png").exists()
