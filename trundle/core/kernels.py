"""Compiling hot loops with Numba, lazily and with a cache on disk. All kernels go through here."""

import logging
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, update_wrapper
from operator import attrgetter
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_TICK_KERNELS: list["_Kernel"] = []


class _Kernel:
    """A lazy stand-in for a Numba function, so that commands which run none need not import it."""

    def __init__(self, function: Callable[..., Any], nogil: bool) -> None:
        self._function, self._nogil = function, nogil
        update_wrapper(self, function)

    @cached_property
    def _compiled(self) -> Any:
        import numba

        compiled = numba.njit(nogil=self._nogil, error_model="numpy")(self._function)
        try:
            compiled.enable_caching()
        except RuntimeError:  # neither the package's folder nor the user's can be written to
            _say_that_nothing_is_kept()
        with suppress(AttributeError):  # Numba itself looks only at the kernel's own file
            index = compiled._cache._cache_file
            index._source_stamp = index._source_stamp, self.checksum
        return compiled

    @cached_property
    def checksum(self) -> int:
        """A CRC of all that is compiled in: the code, its constants and the kernels it calls."""
        function = self._function
        parts = function.__defaults__, *_ingredients(function.__code__, function.__globals__)
        return zlib.crc32(repr(parts).encode())

    @property
    def _numba_type_(self) -> Any:
        """What Numba asks for when one kernel calls another."""
        return self._compiled._numba_type_

    # A property, so that a call goes straight to Numba with no Python frame between.
    __call__ = property(attrgetter("_compiled"))

    def load(self) -> None:
        """Load the cached code for every signature, which only Numba's own index lists."""
        with suppress(AttributeError):
            for signature, *_ in self._compiled._cache._cache_file._load_index():
                self._compiled.compile(signature)


def _ingredients(code: CodeType, names: dict[str, Any]) -> Iterator[object]:
    yield code.co_code, code.co_names
    used = [names.get(name) for name in code.co_names]
    for module in [value for value in used if isinstance(value, ModuleType)]:
        used += [vars(module).get(name) for name in code.co_names]
    for value in (*code.co_consts, *used):
        if isinstance(value, CodeType):
            yield from _ingredients(value, names)
        elif isinstance(value, _Kernel):
            yield value.checksum
        elif isinstance(value, np.ndarray):
            yield value.tobytes()
        elif isinstance(value, int | float | complex | str | tuple):
            yield value


def kernel(function: Function) -> Function:
    """Compile a function on first use and cache it on disk. It releases the GIL while it runs."""
    return cast(Function, _Kernel(function, nogil=True))


def tick_kernel(function: Function) -> Function:
    """Compile a short function that ticks call, as `kernel` does, but keeping the GIL.

    Letting another thread in would hold up the tick.
    """
    _TICK_KERNELS.append(_Kernel(function, nogil=False))
    return cast(Function, _TICK_KERNELS[-1])


def load_tick_kernels() -> None:
    """Load every cached tick kernel now, so that no tick waits while one is read from disk."""
    for one in _TICK_KERNELS:
        one.load()


@cache
def _say_that_nothing_is_kept() -> None:
    logging.getLogger(__name__).warning(
        "Compiled code cannot be kept, so every run compiles; set NUMBA_CACHE_DIR to a folder."
    )


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` when the first kernel turns out not to be on disk yet."""
    from numba.core import event

    pending = [announce]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
