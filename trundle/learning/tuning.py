"""Running the trials of a hyperparameter search on workers.

Only this process touches the study. Workers get rungs, each a pure function from one checkpoint to
the next, so a rung that is repeated after a worker's death changes nothing.
"""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from optuna import Study
from optuna.trial import FrozenTrial, Trial, TrialState

from trundle.core.workers import Workers
from trundle.hardware.profile import Profile
from trundle.learning.checkpoints import Checkpoint
from trundle.learning.search import Search
from trundle.learning.training import Training, first_checkpoint

_RUNGS = 3  # equal parts of a trial's training, between which it can be pruned
_LOOK_FOR_WORKERS = 2.0  # seconds between checks for newly joined workers


def finished_trials(study: Study) -> list[FrozenTrial]:
    """The study's trials that were completed or pruned."""
    return study.get_trials(states=[TrialState.COMPLETE, TrialState.PRUNED])


def run_trials(
    study: Study, search: Search, profile: Profile, total: int, workers: Workers
) -> Iterator[FrozenTrial]:
    """Run trials until the study has `total` finished ones, and yield each once, as it ends."""
    running: dict[Future[Checkpoint], Trial] = {}
    unstarted = max(total - len(finished_trials(study)), 0)
    while running or unstarted:
        while unstarted and len(running) < workers.count():
            trial, unstarted = _ask(study, search), unstarted - 1
            checkpoint = first_checkpoint(profile, search.hyperparameters_for(trial))
            running[workers.submit(_climb, checkpoint)] = trial
        for future in wait(running, _LOOK_FOR_WORKERS, FIRST_COMPLETED).done:
            trial, checkpoint = running.pop(future), future.result()
            rung, score = len(checkpoint.progress.curve), checkpoint.progress.curve[-1][1].score
            trial.report(score, rung)
            if rung == _RUNGS:
                yield study.tell(trial, score)
            elif trial.should_prune():
                yield study.tell(trial, state=TrialState.PRUNED)
            else:
                running[workers.submit(_climb, checkpoint)] = trial


def _ask(study: Study, search: Search) -> Trial:
    if search.sampler == "grid" and not study.get_trials(states=[TrialState.WAITING]):
        taken = [trial.params for trial in study.trials if trial.state != TrialState.FAIL]
        study.enqueue_trial(next(point for point in search.grid() if point not in taken))
    return study.ask()


def _climb(checkpoint: Checkpoint) -> Checkpoint:
    progress = checkpoint.progress
    return Training(checkpoint).advance(
        progress.hyperparameters.steps * (len(progress.curve) + 1) // _RUNGS
    )
