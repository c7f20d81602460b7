import os
import pickle
import tracemalloc

import numpy as np

from trundle.core.spool import Spool

ROWS = np.arange(150_000.0).reshape(-1, 3)


def filled():
    spool = Spool(3)
    for row in ROWS:
        spool.add(*row)
    return spool


def test_it_gives_back_every_row_and_holds_few():
    tracemalloc.start()
    spool = filled()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < ROWS.nbytes / 4
    assert len(spool) == len(ROWS)
    assert np.array_equal(spool.rows(), ROWS)
    assert np.array_equal(pickle.loads(pickle.dumps(spool)).rows(), ROWS)


def test_a_disk_that_fills_up_loses_nothing(monkeypatch):
    write = os.pwrite

    def write_up_to_a_limit(file, numbers, position):
        if position >= 200_000:
            raise OSError(28, "No space left on device")
        return write(file, bytes(numbers)[: 200_003 - position], position)

    monkeypatch.setattr(os, "pwrite", write_up_to_a_limit)
    assert np.array_equal(filled().rows(), ROWS)
