import sys
import threading
from importlib.util import module_from_spec, spec_from_file_location

import pytest
from numba.core import caching

from trundle.core.jobs import SpareTimeJobs
from trundle.core.kernels import kernel, tick_kernel


def doubled(number):
    return 2 * number


def load(path):
    spec = spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := module_from_spec(spec))
    return module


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


@pytest.mark.parametrize("used", ["other.FACTOR", "FACTOR", "other.doubled(1)"])
def test_a_cached_kernel_follows_a_change_in_another_file(used, tmp_path, monkeypatch):
    (caller := tmp_path / "caller.py").write_text(
        "import other\nfrom other import FACTOR\nfrom trundle.core.kernels import kernel\n"
        f"@kernel\ndef answer():\n    return {used}\n"
    )

    def answer_with(factor):
        (source := tmp_path / "other.py").write_text(
            f"from trundle.core.kernels import kernel\nFACTOR = {factor}\n"
            f"@kernel\ndef doubled(number):\n    return number * {factor}\n"
        )
        monkeypatch.setitem(sys.modules, "other", load(source))
        monkeypatch.setitem(sys.modules, "caller", module := load(caller))
        return module.answer(), bool(module.answer._compiled.stats.cache_hits)

    assert [answer_with(factor) for factor in (2, 2, 30)] == [(2, False), (2, True), (30, False)]


def test_a_real_robots_job_waits_for_the_end_of_the_tick():
    jobs, has_run = SpareTimeJobs(), threading.Event()
    job = jobs.submit(has_run.set)
    assert not has_run.wait(0.05) and not job.done()
    jobs.start()
    job.result()
    assert has_run.is_set() and job.done()
