"""Running many pieces of work at once: on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, chdir, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from trundle.core.errors import InputError, Place, needing_extra

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECTING_SECONDS = 10
_one_at_a_time = threading.Lock()  # plugins and the working folder belong to the whole process


@dataclass(frozen=True)
class Workers:
    """A pool that runs pieces of work. `count` gives how many it can run at once just now."""

    submit: Callable[..., Future[Any]]
    count: Callable[[], int]

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the result of `work` for each item, exactly once, in the order that they finish."""
        futures = (self.submit(work, item) for item in items)
        for future in futures if self.submit is _at_once else as_completed(list(futures)):
            yield future.result()


def hire(
    jobs: int | None, scheduler: str | None = None, shares_files: bool = False
) -> AbstractContextManager[Workers]:
    """A pool of `jobs` processes, by default one a core, or of a Dask scheduler's workers.

    With `shares_files`, Dask's workers run in the current folder, which they must be able to see.
    """
    if scheduler is not None:
        return _cluster(scheduler, Path.cwd() if shares_files else None)
    return _processes(jobs or os.cpu_count() or 1)


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    if count == 1:
        yield Workers(_at_once, lambda: 1)
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _die_quietly_on_ctrl_c)
    try:
        yield Workers(pool.submit, lambda: count)
    except BrokenProcessPool:
        cause = "a worker process was killed; if memory ran out, run fewer at a time"
        raise InputError.at(Place("--jobs"), cause) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _at_once(work: Callable[..., Result], *arguments: object) -> Future[Result]:
    future = Future[Result]()
    future.set_result(work(*arguments))
    return future


def _die_quietly_on_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def _cluster(address: str, folder: Path | None) -> Iterator[Workers]:
    """A Dask cluster's workers. Work must be safe to repeat: a dead worker's goes to another."""
    place = Place(f"--scheduler {address}")
    with needing_extra("train", place):
        from distributed import Client, KilledWorker
    try:
        client = Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError.at(place, f"no Dask scheduler answers there: {error}") from None
    with client:
        if not client.nthreads():
            logging.getLogger(__name__).warning(f"{address} has no workers yet; waiting for one")
        submit = partial(client.get_executor(pure=False).submit, _on_worker, folder)
        try:
            yield Workers(submit, lambda: max(len(client.nthreads()), 1))
        except KilledWorker:
            raise InputError.at(place, "worker after worker died at one piece of work") from None
        except (OSError, CancelledError):
            raise InputError.at(place, "the scheduler has gone away") from None


def _on_worker(folder: Path | None, work: Callable[..., Result], *arguments: object) -> Result:
    if folder and not folder.is_dir():
        raise InputError.at(
            Place(str(folder)), "a worker cannot see this folder; share it with all"
        )
    with _one_at_a_time, chdir(folder or "."):
        return work(*arguments)
