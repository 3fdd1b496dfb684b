"""The fixed point of a branching map, and the giants that it describes."""

import numpy as np

from chynet.errors import ConvergenceError
from chynet.runtime import Array
from chynet.theory import krylov
from chynet.theory.branching import BranchingMap

_NEGLIGIBLE = 1e-14
_MOST_STEPS = 400


def fixed_point(
    branching: BranchingMap, start: Array | None = None, tolerance: float = 1e-11
) -> Array:
    """Return the largest solution of x = f(x), to a tolerance relative to its largest entry.

    The map is monotone and concave, so from any ``start`` above the solution (1 by default) both
    plain iteration and Newton's method, x ← x + (I − J)⁻¹ (f(x) − x), descend to it. Plain steps
    serve while they contract quickly; near the threshold they stall and Newton takes over.
    """
    x = np.ones(branching.size) if start is None else start
    previous, stalled = np.inf, False
    for _ in range(_MOST_STEPS):
        scale = x.max(initial=0.0)
        if scale < _NEGLIGIBLE:
            return np.zeros_like(x)
        image = branching.apply(x)
        residual = image - x
        change = np.abs(residual).max()
        if change <= 4 * np.finfo(float).eps * scale:
            return np.clip(image, 0, 1)
        stalled = stalled or change > 0.5 * previous
        if stalled:
            step = _newton_step(branching, x, residual)
            image, change = x + step, np.abs(step).max()
        x = np.clip(image, 0, 1)
        if change <= tolerance * scale and np.isfinite(previous):
            return x
        previous = change
    raise ConvergenceError(f"The fixed point did not converge in {_MOST_STEPS} steps.")


def _newton_step(branching: BranchingMap, x: Array, residual: Array) -> Array:
    jacobian = branching.jacobian(x)
    if not isinstance(jacobian, np.ndarray):
        return krylov.newton_step(jacobian, residual, 1e-2)
    # Least squares copes with a block that is exactly affine, such as a ring.
    return np.linalg.lstsq(np.eye(len(x)) - jacobian, residual, rcond=1e-15)[0]


def giants(branching: BranchingMap, x: Array) -> list[Array]:
    """Split a fixed point into its separate giants, the one with most nodes first."""
    pieces = branching.pieces()
    found = [np.where(pieces == piece, x, 0.0) for piece in np.unique(pieces[x > _NEGLIGIBLE])]
    return found if len(found) < 2 else sorted(found, key=lambda giant: -branching.root(giant)[0])
