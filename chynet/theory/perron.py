"""The Perron root of a branching map, and its critical modes."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from chynet.runtime import Array
from chynet.theory import krylov
from chynet.theory.branching import BranchingMap, Matrix

_SAME_ROOT = 1e-9


class Mode(NamedTuple):
    """Right and left Perron vectors of one block, extended to all states."""

    right: Array
    left: Array


def perron_root(branching: BranchingMap, guess: Array | None = None) -> tuple[float, Array | None]:
    """Return λ, the growth for each inclusion crossed, and a guess to speed up a nearby call."""
    jacobian = _linearised(branching)
    if isinstance(jacobian, np.ndarray):
        root = max((value for value, _ in _blocks(jacobian)), default=0.0)
        return root ** (1 / branching.steps), None
    root, vector = krylov.leading_pair(jacobian, guess)
    return root ** (1 / branching.steps), vector if root > 0 else None


def leading_modes(branching: BranchingMap, guess: Array | None = None) -> list[Mode]:
    """Return a mode for each block whose root is the largest."""
    jacobian = _linearised(branching)
    if isinstance(jacobian, np.ndarray):
        blocks = _blocks(jacobian)
        root = max((value for value, _ in blocks), default=0.0)
        leading = [block for value, block in blocks if value > root * (1 - _SAME_ROOT)]
        rest = np.setdiff1d(np.arange(len(jacobian)), np.concatenate([[], *leading]))
        return [
            Mode(_extend(jacobian, root, block, rest), _extend(jacobian.T, root, block, rest))
            for block in leading
        ]
    right = krylov.leading_pair(jacobian, guess)[1]
    left = krylov.leading_pair(jacobian.T)[1]
    pieces = branching.pieces()
    overlap = np.bincount(pieces, left * right)
    return [
        Mode(right * (pieces == piece), left * (pieces == piece))
        for piece in np.flatnonzero(overlap > 1e-10 * overlap.max())
    ]


def _linearised(branching: BranchingMap) -> Matrix:
    return branching.jacobian(np.zeros(branching.size))


def _blocks(jacobian: Array) -> list[tuple[float, Array]]:
    """Return the strongly connected blocks, each with its own Perron root."""
    count, label = connected_components(jacobian != 0, connection="strong")
    blocks = [np.flatnonzero(label == block) for block in range(count)]
    return [(float(np.linalg.eigvals(jacobian[np.ix_(b, b)]).real.max()), b) for b in blocks]


def _extend(jacobian: Array, root: float, block: Array, rest: Array) -> Array:
    """Continue a block's Perron vector to the states that depend on it."""
    values, vectors = np.linalg.eig(jacobian[np.ix_(block, block)])
    vector = np.zeros(len(jacobian))
    vector[block] = np.abs(vectors[:, values.real.argmax()])
    system = root * np.eye(len(rest)) - jacobian[np.ix_(rest, rest)]
    vector[rest] = np.linalg.solve(system, jacobian[rest] @ vector)
    return vector
