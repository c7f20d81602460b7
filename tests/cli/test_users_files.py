"""No command replaces a file that Trundle did not write there, and a folder holds one run."""

import json
import shutil
import subprocess

import pytest

from tests.stations import wait_until
from tests.support import TRUNDLE, finish, refusal
from trundle.cli import main
from trundle.core.formats.results import Results, ResultsFolder

RESULTS = Results(("picture.png", "report.json"), rb"^ours")
RUN = "run short.yaml --world room.yaml"


def write(folder, results=RESULTS, inputs=(), **texts):
    with ResultsFolder(folder, results, inputs=inputs) as claimed:
        claimed.clear()
        with claimed.writing() as drafts:
            for name, text in texts.items():
                (drafts / name.replace("_", ".")).write_text(text)


def listing(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_a_file_that_has_been_edited_is_the_users(tmp_path):
    write(tmp_path, picture_png="one", report_json="ours")
    write(tmp_path, picture_png="two", report_json="ours")
    (tmp_path / "picture.png").write_text("retouched")
    before = listing(tmp_path)
    assert "picture.png: would be replaced" in refusal(write, tmp_path)
    assert listing(tmp_path) == before


def test_a_file_that_comes_during_the_run_is_kept_and_so_are_the_other_results(tmp_path):
    def write_late():
        with ResultsFolder(tmp_path, RESULTS) as claimed, claimed.writing() as drafts:
            for name in RESULTS.names:
                (drafts / name).write_text("ours")
            (tmp_path / "picture.png").write_text("mine")

    assert "it is kept" in refusal(write_late)
    assert listing(tmp_path) == {"picture.png": b"mine", "report.json": b"ours"}


def test_what_a_new_run_does_not_make_again_is_set_aside_unless_it_is_an_input(tmp_path):
    write(tmp_path, fence_yaml="f", table_png="t", report_json="ours")
    (tmp_path / "notes.txt").write_text("n")
    write(tmp_path, inputs={tmp_path / "fence.yaml"}, report_json="ours 2")
    assert set(listing(tmp_path)) == {"fence.yaml", "earlier/table.png", "notes.txt", "report.json"}


def test_an_input_that_is_carried_on_from_is_kept(tmp_path):
    results = RESULTS._replace(carried_on=["picture.png"])
    write(tmp_path, picture_png="one", report_json="ours")
    assert "is an input" in refusal(lambda: write(tmp_path, inputs={tmp_path / "picture.png"}))
    write(tmp_path, results, {tmp_path / "picture.png"}, picture_png="two")
    assert listing(tmp_path) == {"picture.png": b"two", "earlier/picture.png": b"one"}


def test_a_link_is_not_followed_or_replaced(tmp_path):
    (tmp_path / "picture.png").symlink_to(tmp_path / "elsewhere.png")
    assert "would be replaced" in refusal(write, tmp_path)


def test_one_run_to_a_folder(bench):
    first = bench.enter_context(bench.simulation("{wait: 1 s}"))
    first.log_to(bench.folder / "out")
    second = bench.simulation("{wait: 1 s}")
    assert "is in use by another run" in refusal(second.finish, bench.folder / "out")
    assert second.is_closed and finish(first).outcome.status == "success"


@pytest.fixture
def short(bench, trundle, monkeypatch, capsys, caplog):
    """As `trundle`, but in this process, which is quicker. short.yaml is a mission."""
    bench.write("short.yaml", "mission: short\ntree: {sequence: [undock, {turn: 90 deg}]}")
    monkeypatch.chdir(bench.folder)

    def run(line):
        monkeypatch.setattr("sys.argv", ["trundle", *line.split()])
        caplog.clear()
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        return subprocess.CompletedProcess(line, ending.value.code, out, err + caplog.text)

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "name"),
    [
        (RUN, "out/map.pgm"),
        (RUN, "out/run.mcap"),
        ("rooms made/map.yaml", "out/labels.png"),
        ("slam made", "out/map.yaml"),
        ("show circle --out mine.svg", "mine.svg"),
        ("show circle --modules --out mine.dot", "mine.dot"),
        ("schema --out mine.json", "mine.json"),
        ("view made --gif mine.gif", "mine.gif"),
        ("test s.yaml --junit mine.xml", "mine.xml"),
        ("test s.yaml --keep", "out/s/seed-0/run.png"),
    ],
)
def test_a_users_file_is_spared_and_trundles_own_is_replaced(short, bench, command, name):
    bench.write("s.yaml", "scenario: s\nworld: room.yaml\ntree: {wait: 1 s}\nexpect: {falls: 0}")
    if "made" in command:
        bench.simulation("{sequence: [undock, {turn: 90 deg}]}").finish(bench.folder / "made")
    (path := bench.folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    result = short(command)
    assert result.returncode == 2 and f"{name}: would be replaced" in result.stderr
    assert path.read_text() == "mine"
    path.unlink()
    assert [short(command).returncode for _ in range(2)] == [0, 0]


@pytest.mark.slow
def test_the_ways_of_reusing_out(short, bench):
    out = bench.folder / "out"
    for command in (RUN, "slam out", "rooms out/map.yaml", "replay out"):
        assert short(command).returncode == 0, command
    bench.write("named.yaml", (out / "map.yaml").read_text().replace("map.pgm", "out/map.pgm"))
    for given in ("--world out/map.yaml", "--world room.yaml --map named.yaml"):
        assert "is an input" in short(f"run short.yaml {given}").stderr
    (out / ".trundle-results").unlink()  # as the first release left a folder
    assert short(RUN).returncode == 0
    assert not {"slam.json", "rooms.json", "map.png"} & set(listing(out))
    shutil.copytree(out, bench.folder / "kept")
    assert short("slam kept").returncode == 0
    assert {"earlier/run.mcap", "earlier/report.json", "slam.json"} < set(listing(out))


@pytest.mark.slow
def test_a_killed_run_leaves_nothing_of_the_one_before(short, bench):
    assert short(RUN).returncode == 0
    report = bench.folder / "out/report.json"
    assert json.loads(report.read_text())["status"] == "success"
    command = [*TRUNDLE, "run", "clean-home", "--world", "room.yaml", "--speed", "1"]
    with subprocess.Popen(command, cwd=bench.folder, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: [path.name for path in report.parent.glob("[!.]*")] == ["run.mcap"])
        process.kill()
    assert short(RUN).returncode == 0


@pytest.mark.slow
def test_a_homes_folder_keeps_the_users_own_picture(short, bench):
    (bench.folder / "home").mkdir()
    mine = [bench.write(f"home/{name}", "mine") for name in ("home.png", "place.json")]
    assert "home.png: would be replaced" in short(f"{RUN} --home home").stderr
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    mine[0].unlink()
    assert [short("home home").stderr for _ in range(2)] == ["", ""]
