"""Give up on a closed form in good time."""

import ctypes
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from chynet.errors import TheoryError

NUMERIC_ROUTE = (
    "Pass a number for every parameter instead, as in perron_root(values), "
    "threshold(parameter, values) or amplitude_at_threshold(parameter, values)."
)
PATIENCE = 15.0  # seconds

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler inside SymPy swallows it."""


def bounded(function: _Function) -> _Function:
    """Stop a symbolic calculation after `PATIENCE` seconds.

    The cost of factoring or solving cannot be told in advance. A signal would reach the main
    thread alone, and only on Unix, so a timer raises the exception in the calling thread.
    """

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Any:
        thread, running = ctypes.c_ulong(threading.get_ident()), threading.Lock()

        def interrupt() -> None:
            if running.acquire(blocking=False):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_OutOfTime))

        timer = threading.Timer(PATIENCE, interrupt)
        timer.daemon = True
        try:
            timer.start()
            try:
                return function(*arguments, **options)
            finally:
                timer.cancel()
                if not running.acquire(blocking=False):
                    timer.join()  # the exception is on its way, and must land in this block
        except _OutOfTime:
            raise TheoryError(
                f"No closed form was found in {PATIENCE:g} seconds. {NUMERIC_ROUTE}"
            ) from None

    return cast(_Function, guarded)
