import subprocess
import sys

SLOW_TO_LOAD = {"cv2", "numba", "numpy", "pydantic", "py_trees", "scipy"}


def test_help_loads_no_slow_library():
    command = [sys.executable, "-X", "importtime", "-m", "trundle", "--help"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in said.splitlines()}
    assert "typer" in loaded
    assert not loaded & SLOW_TO_LOAD
