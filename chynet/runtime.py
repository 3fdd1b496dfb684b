"""What every long computation shares: compilation, seeds and progress bars."""

import numbers
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from chynet.errors import InputError

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")

_LARGE = 1_000_000  # entries of an array


def kernel(function: _Function) -> _Function:
    """Compile a function with Numba, releasing the GIL, and cache it where that is possible."""
    import numba

    try:
        compiled = numba.njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast(_Function, compiled)


def interruptible(function: Callable[..., _Result], *arguments: Any) -> _Result:
    """Call a kernel that may take seconds on large arrays, without holding up Ctrl-C.

    It runs in a thread, which after an interrupt finishes unseen. So it must change nothing but
    scratch arrays.
    """
    if not any(isinstance(one, np.ndarray) and one.size > _LARGE for one in arguments):
        return function(*arguments)
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="chynet-kernel", daemon=True).start()
    return future.result()


def thread_count() -> int:
    """Return the number of usable cores, or ``NUMBA_NUM_THREADS`` where that is set."""
    import numba

    return int(vars(numba.config)["NUMBA_NUM_THREADS"])


def whole_number(name: str, value: object, least: int) -> int:
    """Return an argument as an integer, or refuse it by name. 1e6 counts as one."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def resolve_seed(seed: Seed) -> int:
    """Return the integer to record for a seed, drawing one if none is given."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**32))
    return whole_number("seed", seed, 0)


def progress_bar(total: int | None, description: str, *, show: bool, unit: str = "it") -> Any:
    """Return a tqdm bar on standard error, which is silent unless that is a terminal."""
    from tqdm import tqdm

    return tqdm(
        total=total,
        desc=description,
        unit=unit,
        unit_scale=unit == "B",
        leave=False,
        disable=None if show else True,
    )
