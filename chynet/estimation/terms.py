"""The one sum that every estimated model is made of.

A term is a set of ports that are joined to each other, with the probability that they are. With
a ⊕ b = 1 − (1 − a)(1 − b), it passes to each port the ⊕ of what the others receive. Unlike a
product of complements, ⊕ keeps the relative precision of tiny numbers, real or complex.
"""

from typing import NamedTuple

import numpy as np

from chynet.prefetch import prefetch
from chynet.runtime import Array, kernel
from chynet.structure.ragged import Ragged

ONCE = np.zeros(0, np.int32)
CERTAIN = np.zeros(0)

_AHEAD = np.uint64(32)  # entries
_CACHED = 50_000  # ports


class Terms(NamedTuple):
    """Terms, one a row."""

    ports: Ragged
    weight: Array  # by term
    counts: Array = ONCE  # by entry: how many ports of that kind the term has
    chances: Array = CERTAIN  # by entry: the probability that each takes part

    def spread(self, received: Array, sent: Array) -> None:
        """Add to ``sent`` the expected number of ports of each kind that learn of the giant."""
        _spread(*self.ports, self.counts, self.chances, self.weight, received, sent)

    def tally(self, total: Array) -> None:
        """Add to ``total`` the number of ports of each kind, by weight."""
        _tally(*self.ports, self.counts, self.weight, total)

    def reach(self, received: Array) -> Array:
        """Return for each term the probability that some port leads to the giant."""
        return _reach(*self.ports, self.counts, self.chances, received)


@kernel
def _repeated(x: complex, times: int) -> complex:
    """Return x ⊕ x ⊕ … by doubling."""
    total = x * 0
    while times:
        if times & 1:
            total += x * (1 - total)
        x *= 2 - x
        times >>= 1
    return total


@kernel
def _spread(
    offsets: Array,
    ports: Array,
    counts: Array,
    chances: Array,
    weight: Array,
    received: Array,
    sent: Array,
) -> None:
    counted, thinned = len(counts) > 0, len(chances) > 0
    own, before = np.empty(64, received.dtype), np.empty(64, received.dtype)
    # Arrays that do not fit in the cache are asked for ahead of their use.
    last = np.uint64(max(len(ports) - int(_AHEAD), 0) if len(sent) > _CACHED else 0)
    zero = np.zeros(1, received.dtype)[0]
    for term in range(len(weight)):
        # Unsigned indices spare the check for negative ones, which is a third of the time.
        start, size = np.uint64(offsets[term]), np.uint64(offsets[term + 1] - offsets[term])
        if weight[term] == 0:
            continue
        if size > len(own):
            own, before = np.empty(2 * size, received.dtype), np.empty(2 * size, received.dtype)
        total = zero
        for step in range(size):
            if start + step < last:
                prefetch(received, ports[start + step + _AHEAD])
                prefetch(sent, ports[start + step + _AHEAD])
            x = received[np.uint32(ports[start + step])]
            if thinned:
                x *= chances[start + step]
            before[step] = total
            if counted and counts[start + step] > 1:
                rest = _repeated(x, counts[start + step] - 1)
                before[step] = total * (1 - rest) + rest
                x = x * (1 - rest) + rest
            own[step] = x
            total = total * (1 - x) + x
        total = zero
        for back in range(size):
            step = size - np.uint64(1) - back  # type: ignore[assignment]
            share = weight[term]
            if thinned:
                share *= chances[start + step]
            if counted:
                share *= counts[start + step]
            sent[np.uint32(ports[start + step])] += share * (total + before[step] * (1 - total))
            total = total * (1 - own[step]) + own[step]


@kernel
def _tally(offsets: Array, ports: Array, counts: Array, weight: Array, total: Array) -> None:
    for term in range(len(weight)):
        for entry in range(offsets[term], offsets[term + 1]):
            total[ports[entry]] += weight[term] * (counts[entry] if len(counts) else 1)


@kernel
def _reach(offsets: Array, ports: Array, counts: Array, chances: Array, received: Array) -> Array:
    reach = np.zeros(len(offsets) - 1, received.dtype)
    for term in range(len(reach)):
        total = reach[term]
        for entry in range(offsets[term], offsets[term + 1]):
            x = received[ports[entry]]
            if len(chances):
                x *= chances[entry]
            if len(counts) and counts[entry] > 1:
                x = _repeated(x, counts[entry])
            total = total * (1 - x) + x
        reach[term] = total
    return reach
