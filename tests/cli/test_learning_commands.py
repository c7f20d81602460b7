import json
import signal
import subprocess
import sys

import pytest

from tests.support import REPOSITORY, TRUNDLE
from trundle.control.avoidance.policy import SHIPPED_POLICY, Policy, load_policy, save_policy
from trundle.hardware.profile import ROBOTS
from trundle.learning.checkpoints import load_checkpoint

pytestmark = pytest.mark.slow

WITHOUT_EXTRA = (
    "import sys; sys.modules.update(dict.fromkeys(['torch', 'gymnasium', 'optuna', 'distributed',"
    " 'matplotlib'])); from trundle.cli import main; main()"
)


def test_a_stopped_training_resumes_for_any_robot(bench, trundle):
    bench.write("big.yaml", ROBOTS.find("vacuum").read_text().replace("17 cm", "25 cm"))
    command = [*TRUNDLE, "train", "--robot=big.yaml", "--steps=16000", "--shape=16", "--out=t"]
    with subprocess.Popen(command, cwd=bench.folder, stdout=subprocess.PIPE, text=True) as training:
        assert "10,000 steps" in training.stdout.readline()
        training.send_signal(signal.SIGINT)
    assert training.returncode == 1
    assert "unfinished training" in trundle("train --out t").stderr
    resumed = trundle("train --resume --out t")
    assert (resumed.returncode, resumed.stdout.count(" steps: ")) == (0, 1), resumed.stderr
    policy = load_policy(bench.folder / "t/policy.npz")
    assert (policy.shape, policy.provenance["profile"]["body"]["radius"]) == ((16,), 0.25)
    assert len(load_checkpoint(bench.folder / "t/checkpoint.npz").progress.curve) == 2
    assert (bench.folder / "t/curve.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("method", "seconds"), [("dqn", 11), ("fuzzy", 17.8), ("replan", 10.8)])
def test_each_method_is_evaluated(trundle, method, seconds):
    figures = json.loads(trundle(f"evaluate --method {method} --episodes 3 --seed 4 --json").stdout)
    assert (figures["success"], figures["collisions"]) == (1, 0)
    assert 5 < figures["seconds"] < seconds


def test_the_guard_is_off_unless_asked_for(bench, trundle):
    layers = [(0 * weights, 0 * bias) for weights, bias in load_policy(SHIPPED_POLICY).layers]
    layers[-1][1][2] = 1  # always forward
    save_policy(Policy(layers, {}), bench.folder / "blind.npz")
    line = "evaluate --policy blind.npz --episodes 2 --json"
    assert json.loads(trundle(line).stdout)["collisions"] == 1
    assert json.loads(trundle(f"{line} --guard").stdout)["collisions"] == 0


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("evaluate --level mediun", "--level: unknown level 'mediun'. Did you mean 'medium'?"),
        ("evaluate --method fuzzy --policy p.npz", "--policy: goes with --method dqn"),
        ("evaluate --policy room.yaml", "room.yaml: is not a Trundle policy file"),
        ("train --discount 1.5", "--discount: discount: should be less than 1"),
        ("run go-to --set avoidance=fuzy", "Did you mean 'fuzzy'?"),
    ],
)
def test_bad_flags(trundle, line, said):
    result = trundle(line)
    assert result.returncode == 2
    assert said in result.stderr


def test_only_training_needs_the_extra(bench):
    def run(*words):
        command = [sys.executable, "-c", WITHOUT_EXTRA, *words]
        return subprocess.run(command, cwd=bench.folder, capture_output=True, text=True)

    scenario = str(REPOSITORY / "tests/scenarios/avoidance/beside-a-wall.yaml")
    assert run("test", scenario, "--seed=0", "--jobs=1").returncode == 0
    refused = run("train")
    assert refused.returncode == 2
    assert "its 'train' extra" in refused.stderr
