"""The search's bookkeeping, with a made-up score in the place of training."""

from concurrent.futures import Future
from dataclasses import replace

import pytest
from optuna.trial import TrialState

from tests.support import VACUUM, refusal
from trundle.core.workers import Workers
from trundle.learning.policy_evaluation import Scores
from trundle.learning.search import Search
from trundle.learning.studies import open_study
from trundle.learning.tuning import finished_trials, run_trials


def pretend(_, checkpoint):
    progress, future = checkpoint.progress, Future()
    scores = Scores({"easy": progress.hyperparameters.discount}, {"easy": 0.0})
    later = progress.model_copy(update={"curve": [*progress.curve, (1, scores)]})
    future.set_result(replace(checkpoint, progress=later))
    return future


def tune(path, search, total, stop_after=None):
    with open_study(path, search, VACUUM) as study:
        trials = run_trials(study, search, VACUUM, total, Workers(pretend, lambda: 3))
        for count, _ in enumerate(trials, start=1):
            if count == stop_after:
                break
        return finished_trials(study), study.get_trials(states=[TrialState.FAIL])


@pytest.mark.slow
def test_a_grid_that_was_cut_off_is_finished_with_each_point_once(tmp_path):
    search, path = Search(sampler="grid"), tmp_path / "a? b.db"
    assert len(tune(path, search, 24, stop_after=4)[0]) == 4
    finished, cut_off = tune(path, search, 24)
    assert len(cut_off) == 2
    assert sorted(sorted(trial.params.items()) for trial in finished) == sorted(
        sorted(point.items()) for point in search.grid()
    )
    assert {t.params["discount"] for t in finished if t.state == TrialState.PRUNED} == {0.95}


@pytest.mark.slow
def test_tpe_resumes_without_repeating_itself_and_closes_in(tmp_path):
    tune(tmp_path / "s.db", Search(), 2)
    discounts = [trial.params["discount"] for trial in tune(tmp_path / "s.db", Search(), 20)[0]]
    assert len(set(discounts)) == 20
    assert max(discounts) > 0.985


def test_another_search_a_second_user_and_a_damaged_study_are_refused(tmp_path):
    path = tmp_path / "s.db"
    with open_study(path, Search(), VACUUM):
        assert "another 'trundle tune'" in refusal(tune, path, Search(), 1)
    assert "its steps is 300000, not 5" in refusal(tune, path, Search(steps=5), 1)
    path.write_text("not a database, " * 20)
    assert "cannot be opened as a study" in refusal(tune, path, Search(), 1)
