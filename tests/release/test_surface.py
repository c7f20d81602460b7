import re

import trundle
from tests.release.surface import PROMISED, surface
from tests.support import REPOSITORY

DOCS = " ".join(page.read_text(encoding="utf-8") for page in (REPOSITORY / "docs").glob("*.md"))


def test_all_that_was_promised_is_there_and_nothing_is_added_unawares():
    promised, offered = set(PROMISED.read_text().splitlines()), surface()
    assert not promised - offered, "these were promised"
    assert not offered - promised, "to promise these too: python -m tests.release.surface"


def test_the_docs_list_the_public_names():
    page = (REPOSITORY / "docs/api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`trundle\.(\w+)`", page)) == set(trundle.__all__)


def test_the_docs_tell_of_every_flag_and_key():
    lines = [line for line in surface() if line.startswith(("command", "key")) and "=" not in line]
    words = {re.split(r"[ .]", line)[-1] for line in lines}
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", DOCS, re.DOTALL))
    assert not words - set(re.findall(r"[\w-]+", code))
