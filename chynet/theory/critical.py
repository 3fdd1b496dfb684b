"""The threshold of a family of maps, and how the giant grows just above it."""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq

from chynet.errors import TheoryError
from chynet.runtime import Array
from chynet.theory.branching import BranchingMap, Family
from chynet.theory.perron import leading_modes, perron_root

_TINY = 1e-300


class Growth:
    """λ along a family, each evaluation starting from the vector of the last."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self.guess: Array | None = None
        self.at = cache(self._evaluate)

    def _evaluate(self, value: float) -> float:
        root, self.guess = perron_root(self.family(value), self.guess)
        return root

    def crossing(self, low: float, high: float, tolerance: float = 1e-14) -> float:
        """Return where λ = 1 between two positive values that lie on either side of it."""
        # λ is close to a power of an occupation probability, hence nearly linear in logarithms.
        ends = {math.log(low): low, math.log(high): high}

        def excess(log_value: float) -> float:
            return math.log(max(self.at(ends.get(log_value, math.exp(log_value))), _TINY))

        return math.exp(brentq(excess, math.log(low), math.log(high), xtol=tolerance))

    def threshold(self, tolerance: float = 1e-14) -> float | None:
        """Return where λ rises through 1 for a parameter in (0, 1].

        That is None if λ never passes 1, and 0 if it always exceeds 1.
        """
        high = 1.0
        if self.at(high) <= 1 + 1e-9:
            return None
        while True:
            low = high * min(max(self.at(high) ** -2.5, 1e-3), 0.5)
            if self.at(low) <= 1:
                return self.crossing(low, high, tolerance)
            if low < 1e-12:
                return 0.0
            high = low

    def derivative(self, value: float, step: float = 1e-5, most: float = 1.0) -> float:
        """Return dλ/dvalue by a central difference over a relative step."""
        low, high = value * (1 - step), min(value * (1 + step), most)
        return (self.at(high) - self.at(low)) / (high - low)


def amplitudes(branching: BranchingMap, guess: Array | None = None) -> list[Array]:
    """Return B in S = BΛ + O(Λ²), for every layer, of each giant that is born at this point.

    With Perron vectors r and ℓ, B = 2 (∇P · r)(ℓ · r) / C, where C = ℓ · M[r, r].
    """
    found = []
    for right, left in leading_modes(branching, guess):
        used = left > 0
        curvature = left[used] @ branching.second_derivative(right)[used]
        if curvature <= 1e-12 * (left @ right) * right.max():
            raise TheoryError(
                "The curvature C is zero: the map is affine along its critical direction, as on "
                "a ring, so S does not grow linearly from the threshold and has no amplitude."
            )
        growth = 2 * branching.steps * (left @ right) / curvature
        found.append(growth * np.asarray(branching.root_derivative(right)))
    return found
