"""import-linter keeps the core from importing an app. This keeps it from naming one."""

import re

from tests.release.apps import APPS, FOLDER
from tests.support import REPOSITORY

NAMES = [name for app in APPS for kind in ("robot", "mission") for name in app.names.get(kind, ())]
PACKAGES = [rf"apps[./]{app.name}\b" for app in APPS]
MENTION = re.compile("|".join(["marble", *NAMES, *PACKAGES]), re.IGNORECASE)


def test_nothing_outside_the_apps_names_one():
    files = [
        path
        for path in (REPOSITORY / "trundle").rglob("*")
        if path.suffix in (".py", ".yaml") and not path.is_relative_to(FOLDER)
    ]
    assert len(files) > 300
    assert not [
        f"{path.relative_to(REPOSITORY)}:{number}: {line.strip()}"
        for path in files
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if MENTION.search(line)
    ]
