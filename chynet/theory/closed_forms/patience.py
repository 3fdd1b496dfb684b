"""Give up on a closed form in good time."""

import ctypes
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import mpmath
from sympy.core.cache import clear_cache

from chynet.errors import TheoryError

NUMERIC_ROUTE = (
    "Pass a number for every parameter instead, as in perron_root(values), "
    "threshold(parameter, values) or amplitude_at_threshold(parameter, values)."
)
PATIENCE = 15.0  # seconds
_AGAIN = 0.5

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _OutOfTime(BaseException):
    """Not an Exception, so that the usual handlers inside SymPy let it pass."""


def bounded(function: _Function) -> _Function:
    """Stop a symbolic calculation after `PATIENCE` seconds.

    The cost of factoring or solving cannot be told in advance. A signal would reach the main
    thread alone, and only on Unix, so a watcher raises the exception in the calling thread. It
    does so until that thread gives way, since a bare ``except`` or a finaliser can swallow one.
    """

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Any:
        thread, running = ctypes.c_ulong(threading.get_ident()), threading.Lock()

        def watch() -> None:
            pause = PATIENCE
            while not running.acquire(timeout=pause):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_OutOfTime))
                pause = _AGAIN

        watcher, precision = threading.Thread(target=watch, daemon=True), mpmath.mp.prec
        try:
            try:
                # A bare lock is released in C, where the exception cannot come between.
                with running:
                    watcher.start()
                    return function(*arguments, **options)
            finally:
                if watcher.is_alive():
                    watcher.join()  # one exception may be on its way, and must land here
        except _OutOfTime:
            # It may have landed in the very line that was to put such things back.
            mpmath.mp.prec = precision
            clear_cache()
            raise TheoryError(
                f"No closed form was found in {PATIENCE:g} seconds. {NUMERIC_ROUTE}"
            ) from None

    return cast(_Function, guarded)
