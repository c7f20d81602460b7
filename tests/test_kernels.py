import threading

from numba.core import caching

from trundle.jobs import SpareTimeJobs
from trundle.kernels import kernel, tick_kernel


def doubled(number):
    return 2 * number


def test_a_kernel_runs_where_no_folder_can_be_written_to(monkeypatch, caplog):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert kernel(doubled)(4) == 8
    assert "NUMBA_CACHE_DIR" in caplog.text


def test_a_tick_kernel_is_loaded_before_its_first_call():
    assert tick_kernel(doubled)(4) == 8
    afresh = tick_kernel(doubled)
    afresh.load()
    assert afresh._compiled.signatures


def test_a_real_robots_job_waits_for_the_end_of_the_tick():
    jobs, has_run = SpareTimeJobs(), threading.Event()
    job = jobs.submit(has_run.set)
    assert not has_run.wait(0.05) and not job.done()
    jobs.start()
    job.result()
    assert has_run.is_set() and job.done()
