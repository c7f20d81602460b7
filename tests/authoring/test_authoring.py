import json
import subprocess
import sys

import jsonschema
import pytest
import yaml

from tests.release.apps import ABSENT
from tests.support import REPOSITORY, SAMPLES
from trundle.authoring.catalogue import reference
from trundle.authoring.json_schema import json_schema
from trundle.core.plugins import plugins_loaded
from trundle.trees.keywords import KEYWORDS

OWN_FILES = [
    path
    for folder in ("trundle", "examples", "tests")
    for path in (REPOSITORY / folder).rglob("*.yaml")
    if not any(path == SAMPLES / name for app in ABSENT for name in app.samples)
]


@pytest.fixture(scope="module")
def editor():
    with plugins_loaded(
        [REPOSITORY / "examples/02_own_behaviours.py", REPOSITORY / "examples/porter/porter"]
    ):
        schema = json.loads(json.dumps(json_schema()))
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.slow
def test_the_schema_admits_every_file_of_the_project(editor):
    assert len(OWN_FILES) > 30
    assert [p.name for p in OWN_FILES if not editor.is_valid(yaml.safe_load(p.read_bytes()))] == []


@pytest.mark.parametrize(
    "text",
    [
        "{mission: m, tree: undokc}",
        "{mission: m, tree: {wait: 3 cm}}",
        "{mission: m, tree: {when: explore, do: dock}}",
        "{mission: m, tree: {go_to: {x: 1, z: 2}}}",
        "{scenario: s, mission: m, events: [{at: 1 s, fail: lidr}]}",
        "{world: w, walls: [[[0, 0], [1, 1]]]}",
    ],
)
def test_the_schema_refuses_mistakes(editor, text):
    assert not editor.is_valid(yaml.safe_load(text))


def test_the_schema_has_every_word_with_its_keys():
    forms = [
        set(form.get("properties", ())) for form in json_schema()["definitions"]["step"]["anyOf"]
    ]
    assert all({name, *word.needs, *word.takes} in forms for name, word in KEYWORDS.items())


def test_the_behaviour_reference_is_current():
    excused = tuple(f"| `{name}` |" for app in ABSENT for name in app.in_the_reference)

    def rows(text):
        return [row for row in text.split("\n") if not row.startswith(excused)]

    written = (REPOSITORY / "docs/behaviours.md").read_text(encoding="utf-8")
    assert rows(written) == rows(reference()), "make docs"


@pytest.mark.slow
def test_new_files_are_sound_and_work_together(trundle):
    for kind in ("mission", "robot", "world", "scenario", "behaviour", "rules", "policy"):
        assert trundle(f"new {kind}").returncode == 0
    checked = trundle(
        "check my-mission.yaml my-robot.yaml my-world.yaml my-scenario.yaml"
        " my-rules.yaml my-policy.npz --plugin my_behaviours.py"
    )
    assert checked.stdout.count("a sound") == 6, checked.stderr
    assert (
        trundle("run my-mission.yaml --robot my-robot.yaml --world my-world.yaml").returncode == 0
    )
    assert trundle("test my-scenario.yaml --seed 0").returncode == 0
    assert "exists already" in trundle("new mission").stderr


def test_check_tells_the_mistakes_of_all_files_with_their_lines(bench, trundle):
    bench.write("a.yaml", "mission: a\ntree:\n  sequence:\n    - undokc\n    - wait: 0,5")
    bench.write("b.yaml", "scenario: b\nmission: go-to\nseeds: x\nexpect: {ran: [goto]}")
    result = trundle("check a.yaml b.yaml room.yaml")
    assert result.returncode == 2
    assert result.stdout == "room.yaml: a sound world\n"
    lines = result.stderr.splitlines()
    assert [line.split(" ")[0] for line in lines[::2]] == [
        "a.yaml:4:",
        "a.yaml:5:",
        "b.yaml:3:",
        "b.yaml:4:",
    ]
    assert lines[1] == "     4 |     - undokc"


def test_checking_loads_no_compiler():
    code = (
        "import sys; from trundle.cli import app;"
        "app(['check', 'clean-home', 'flat', 'examples/03_scenario.yaml'], standalone_mode=False);"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=REPOSITORY).returncode == 0
