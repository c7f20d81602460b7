import pytest

from tests.support import VACUUM, refusal
from trundle.station.editor import Editor
from trundle.station.orders import Refusal
from trundle.trees.mission_file import MISSIONS

MAIN = "mission: main\ntree: {use: part}\n"
PART = "mission: part\ntree: undock\n"


@pytest.fixture
def editor(bench):
    (bench.folder / "own").mkdir()
    bench.write("secret.yaml", "mission: secret\ntree: hidden_word\n")
    bench.write("own/part.yaml", PART)
    return Editor(str(bench.write("own/main.yaml", MAIN)), {}, VACUUM, bench.folder / "out")


def test_a_draft_is_checked_within_its_mission_and_not_written(editor):
    assert editor.status()["files"] == ["main.yaml", "part.yaml"]
    (finding,) = editor.check("part.yaml", PART.replace("undock", "undok"))
    assert (finding["file"], finding["line"]) == ("part.yaml", 2)
    assert "Did you mean 'undock'?" in finding["cause"]
    assert editor.read("part.yaml") == PART


@pytest.mark.parametrize("name", ["../secret.yaml", "/etc/hostname", "new.yaml", "plugin.py", ""])
def test_no_other_file_is_read_or_written(editor, name):
    with pytest.raises(Refusal):
        editor.read(name)
    with pytest.raises(Refusal):
        editor.save(name, "", "")


@pytest.mark.parametrize("name", ["../secret.yaml", "link.yaml"])
def test_a_draft_cannot_use_a_file_outside_the_folder(editor, bench, name):
    (bench.folder / "own/link.yaml").symlink_to(bench.folder / "secret.yaml")
    draft = MAIN.replace("part", name)
    findings = editor.check("main.yaml", draft)
    editor.save("main.yaml", draft, MAIN)
    assert findings
    assert "hidden_word" not in f"{findings} {refusal(editor.load)}"


def test_a_change_made_elsewhere_is_not_overwritten(editor, bench):
    theirs = bench.write("own/part.yaml", PART + "# theirs\n")
    with pytest.raises(Refusal, match="changed on disk"):
        editor.save("part.yaml", PART + "# ours\n", PART)
    assert theirs.read_text().endswith("# theirs\n")


def test_a_shipped_mission_is_saved_as_a_copy_that_overwrites_nothing(bench):
    shipped, earlier = MISSIONS.find("circle").read_text(), bench.write("my-circle.yaml", PART)
    editor = Editor("circle", {}, VACUUM, bench.folder)
    name = editor.save("circle", shipped.replace("mission: circle", "mission: ring"), shipped)
    assert (name, editor.load().name) == ("my-circle-2.yaml", "ring")
    assert (MISSIONS.find("circle").read_text(), earlier.read_text()) == (shipped, PART)
