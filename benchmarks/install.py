"""Installing as a user would, and cleaning the flat from another folder."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks.common import REPOSITORY, conclude


def install() -> None:
    """The last commit, from a built wheel and from a git URL, each into an empty venv."""
    url = f"git+{REPOSITORY.as_uri()}"
    with tempfile.TemporaryDirectory() as name:
        build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", name, url]
        subprocess.run(build, check=True)
        wheel = next(Path(name).glob("trundle-*.whl"))
        by_wheel = _installed(str(wheel), Path(name, "wheel"))
        by_git = _installed(url, Path(name, "git"))
        _shut_off_writing(next(by_git.glob("venv/lib/*/site-packages/trundle")))
        conclude(
            {
                "the wheel holds every file of the package": _is_whole(wheel),
                "clean-home succeeds when installed from it": _cleans(by_wheel),
                "and from a git URL, read-only": _cleans(by_git),
                "which keeps its compiled code elsewhere": any(by_git.glob("cache/**/*.nbi")),
            }
        )


def _installed(source: str, folder: Path) -> Path:
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    subprocess.run([folder / "venv/bin/pip", "install", "--quiet", source], check=True)
    return folder


def _shut_off_writing(package: Path) -> None:
    """Permissions do not stop root, but a file that stands where a folder is wanted does."""
    for cache in list(package.rglob("__pycache__")):
        shutil.rmtree(cache)
        cache.touch()


def _is_whole(wheel: Path) -> bool:
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "trundle"]
    tracked = subprocess.check_output(listing, cwd=REPOSITORY, text=True).splitlines()
    with zipfile.ZipFile(wheel) as archive:
        return set(tracked) <= set(archive.namelist())


def _cleans(folder: Path) -> bool:
    line = [str(folder / "venv/bin/trundle"), "run", "clean-home"]
    environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}
    run = subprocess.run(line, cwd=folder, env=environment, check=False)
    return run.returncode == 0 and (folder / "out" / "run.png").exists()
