"""An Optuna study on disk, which one process at a time can resume.

It samples by the tree-structured Parzen estimator, TPE (Bergstra et al., 2011).
"""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock
import optuna
from optuna.exceptions import StorageInternalError
from optuna.trial import TrialState
from sqlalchemy.exc import SQLAlchemyError

from trundle.core.errors import InputError, Place
from trundle.core.formats.results import Results
from trundle.hardware.profile import Profile
from trundle.learning.search import Search

_SQLITE = rb"^$|^SQLite format 3"
TUNING = Results(("tuning.png", "study.db"), _SQLITE, 60.0, True, growing={"study.db": _SQLITE})
NAME = "trundle"  # of the study, within its database
_STARTUP_TRIALS = 4  # before TPE follows its model, and before anything is pruned


@contextmanager
def open_study(path: Path, search: Search, profile: Profile) -> Iterator[optuna.Study]:
    """Lock the study at `path` and yield it, creating it if it is new.

    Trials that were cut off last time are marked as failed, and queued to run again.
    """
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with ExitStack() as stack:
        try:
            stack.enter_context(filelock.FileLock(f"{path}.lock", timeout=0))
            study = _load(path)
        except filelock.Timeout:
            raise InputError.at(Place(str(path)), "another 'trundle tune' is using it") from None
        except (SQLAlchemyError, StorageInternalError, RuntimeError) as error:
            cause = f"cannot be opened as a study: {str(error).splitlines()[0]}"
            raise InputError.at(Place(str(path)), cause) from None
        _hold_to(study, search.model_dump(mode="json") | {"robot": profile.robot}, path)
        for trial in study.get_trials(states=[TrialState.RUNNING]):
            study.tell(trial.number, state=TrialState.FAIL)
            if trial.params.keys() == search.grid()[0].keys():
                study.enqueue_trial(trial.params)
        study.sampler = optuna.samplers.TPESampler(
            n_startup_trials=_STARTUP_TRIALS,
            seed=(search.seed + len(study.trials)) % 2**32,  # or it would draw the same again
            constant_liar=True,
        )
        yield study


def _load(path: Path) -> optuna.Study:
    connecting = {"creator": lambda: sqlite3.connect(path)}  # not every path fits in a URL
    return optuna.create_study(
        storage=optuna.storages.RDBStorage("sqlite://", engine_kwargs=connecting),
        study_name=NAME,
        direction="maximize",
        pruner=optuna.pruners.MedianPruner(_STARTUP_TRIALS),
        load_if_exists=True,
    )


def _hold_to(study: optuna.Study, settings: dict[str, object], path: Path) -> None:
    """Store the settings, or raise InputError if they differ: such trials cannot be compared."""
    stored = study.user_attrs.get("search", settings)
    for name, value in settings.items():
        if stored.get(name) != value:
            cause = f"its {name.replace('_', ' ')} is {stored.get(name)}, not {value}"
            raise InputError.at(Place(str(path)), f"{cause}; give the same flags, or another --out")
    study.set_user_attr("search", settings)
