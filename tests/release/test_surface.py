import re
import subprocess
import sys

import pytest

import trundle
from tests.release.apps import ABSENT, FOLDER, PRESENT
from tests.release.surface import PROMISED, surface
from tests.support import REPOSITORY

DOCS = " ".join(page.read_text(encoding="utf-8") for page in (REPOSITORY / "docs").glob("*.md"))
WITHOUT_AN_APP = """
import pkgutil, sys

every = pkgutil.iter_modules
pkgutil.iter_modules = lambda path: [
    one for one in every(path) if not (path[0].endswith("apps") and one.name == sys.argv[1])
]
from tests.release.surface import surface

print(*surface(), sep="\\n")
"""


def test_all_that_was_promised_is_there_and_nothing_is_added_unawares():
    promised, offered = set(PROMISED.read_text().splitlines()), surface()
    excused = {line for app in ABSENT for line in app.among(promised)}
    assert not promised - offered - excused, "these were promised"
    assert not offered - promised, "to promise these too: python -m tests.release.surface"


@pytest.mark.slow
@pytest.mark.parametrize("app", PRESENT, ids=lambda app: app.name)
def test_an_app_is_excused_just_what_would_go_with_it(app):
    command = [sys.executable, "-c", WITHOUT_AN_APP, app.name]
    left = subprocess.check_output(command, cwd=REPOSITORY, text=True).splitlines()
    offered = surface()
    assert offered - set(left) == app.among(offered), "put tests/release/apps.py right"


def test_every_app_is_listed():
    found = {path.parent.name for path in FOLDER.glob("*/__init__.py")}
    assert found == {app.name for app in PRESENT}, "put tests/release/apps.py right"


def test_the_docs_list_the_public_names():
    page = (REPOSITORY / "docs/api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`trundle\.(\w+)`", page)) == set(trundle.__all__)


def test_the_docs_tell_of_every_flag_and_key():
    lines = [line for line in surface() if line.startswith(("command", "key")) and "=" not in line]
    words = {re.split(r"[ .]", line)[-1] for line in lines}
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", DOCS, re.DOTALL))
    assert not words - set(re.findall(r"[\w-]+", code))
