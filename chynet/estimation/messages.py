"""The branching map of an estimated model.

A message is the probability that an inclusion leads to the giant, given that its member works.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator

from chynet.estimation.cliques import Cliques
from chynet.estimation.interiors import Interiors
from chynet.estimation.system import System, any_of
from chynet.estimation.terms import Terms
from chynet.runtime import Array
from chynet.theory.branching import Matrix

_TINY = 1e-20  # so small that its square is lost beside it
_DENSE = 24


class Family:
    """A map for each p."""

    def __init__(self, system: System, seed: int) -> None:
        self.system = system
        rows, rule = system.complexes, system.rule
        whole = system.solid.copy()
        if rule.bonds and not rule.whole[0] and system.shift:
            # Cliques in which only some can be absent have no formula.
            whole &= (
                system.reduced.members.sum(system.reduced.members.values >= system.reduced.nodes)
                == 0
            )
            whole &= system.parent_ports.sizes == 0
        self.nodes = system.nodes.take(
            np.flatnonzero(system.nodes.ports.sum(system.nodes.tally) > 1)
        )
        self.solid = rows.take(
            np.flatnonzero(whole[rows.example] & (rows.ports.sum(rows.tally) > 1))
        )
        self.cliques = Cliques(system, self.solid) if rule.bonds else None
        inside = system.upper[~whole[system.upper]]
        self.interiors = Interiors(system, inside, seed) if len(inside) else None

    def __call__(self, p: float) -> "Messages":
        return Messages(self, p)


class _Stage:
    """Terms, and for each port the weight that they add up to."""

    def __init__(self, terms: list[Terms], total: Array) -> None:
        self.terms = [some for some in terms if len(some.weight)]
        self.scale = np.divide(1, total, out=np.zeros(len(total)), where=total > 1e-150)

    def sums(self, received: Array) -> Array:
        """Near zero this is a symmetric matrix, since being joined is mutual."""
        sent = np.zeros_like(received)
        for terms in self.terms:
            terms.spread(received, sent)
        return sent

    def __call__(self, received: Array) -> Array:
        sent = self.sums(received)
        sent *= self.scale
        return sent


class Messages:
    """The map at one p. Its states are what nodes send; with nesting, what all ports receive."""

    def __init__(self, family: Family, p: float) -> None:
        self.system = system = family.system
        self.p, self.size, self.steps = p, system.size, 1 if system.shift else 2
        sure = system.members_are_safe or system.rule.needs_all
        self._presence = None if sure else system.presence(p)
        total = np.resize(system.working(p), self.size)
        below = [family.nodes.terms(system.works(family.nodes.example, p))]
        if family.cliques is None:
            above = [family.solid.terms(system.works(family.solid.example, p), self._presence)]
        else:
            above = family.cliques.terms(p)
        surplus = 0.0
        if family.interiors is not None:
            inside, surplus = family.interiors.terms(p)
            above += inside
        if system.shift:
            self._stages = [_Stage(below + above, total + surplus)]
        else:
            self._stages = [_Stage(above, total + surplus), _Stage(below, total)]

    def apply(self, x: Array) -> Array:
        for stage in self._stages:
            x = stage(x)
        return self._turned(x)

    def jacobian(self, x: Array) -> Matrix:
        if x.any():
            return LinearOperator((self.size, self.size), self._difference(x), dtype=float)
        if self.size <= _DENSE:
            return np.column_stack([_linear(self.apply, unit) for unit in np.eye(self.size)])
        return LinearOperator(
            (self.size, self.size),
            lambda direction: _linear(self.apply, direction),
            self._transposed,
            dtype=float,
        )

    def second_derivative(self, direction: Array) -> Array:
        # The real part at an imaginary step is the second-order term, free of cancellation.
        step = _TINY / np.abs(direction).max()
        return np.asarray(2 * self.apply(1j * step * direction).real / step**2)

    def root(self, x: Array) -> Array:
        system = self.system
        reduced, complexes = system.reduced, system.complexes
        reach = self._node_reach(x)
        weight, terms = self._complexes
        found = np.bincount(
            reduced.layer[complexes.example], weight * terms.reach(x), len(system.population) + 1
        )[:-1].astype(float)
        found[0] = self._present @ (
            reach * system.nodes.number * reduced.copies[system.nodes.example]
        )
        if reduced.absorbed is not None and len(reduced.absorbed.layer):
            # These lost their own messages; the best placed of their members speaks for them.
            rows = reduced.absorbed.rows
            best = rows.max(np.append(reach, 0.0)[system.row_of_node[rows.values]])
            found += np.bincount(reduced.absorbed.layer, best * self._absorbed, len(found))
        return np.asarray(found / np.maximum(system.population, 1))

    def root_derivative(self, direction: Array) -> Array:
        return _linear(self.root, direction)

    def pieces(self) -> Array:
        return self.system.pieces

    def nodes(self, x: Array) -> Array:
        """Return each node's probability of being in the giant."""
        by_row = np.append(self._present * self._node_reach(x), 0.0)
        return np.asarray(by_row[self.system.row_of_node[self.system.reduced.stand_in]])

    def apply_marked(self, x: Array, z: complex) -> Array:
        """Mark each node with z; the system must have no twins."""
        image, sent = self.apply(x), self._sent_by_nodes
        image[sent] = 1 - z + z * image[sent]
        return image

    def root_marked(self, x: Array, z: complex) -> complex:
        marked = self.system.nodes.number * (1 - z + z * self._node_reach(x))
        return complex(self._present @ marked / max(self.system.population[0], 1))

    def _turned(self, x: Array) -> Array:
        """Hand what each port sends to the other port of its inclusion."""
        return np.roll(x, self.system.shift) if self.system.shift else x

    def _transposed(self, direction: Array) -> Array:
        direction = self._turned(direction.ravel())
        for stage in reversed(self._stages):
            direction = _linear(stage.sums, direction * stage.scale)
        return direction

    def _difference(self, x: Array) -> Callable[[Array], Array]:
        image, step = self.apply(x), 1e-7 * np.abs(x).max()

        def derivative(direction: Array) -> Array:
            scale = step / max(np.abs(direction).max(), 1e-200)
            return np.asarray((self.apply(x + scale * direction.ravel()) - image) / scale)

        return derivative

    def _node_reach(self, x: Array) -> Array:
        return self.system.nodes.terms(1.0).reach(x if self.system.shift else self._stages[0](x))

    @cached_property
    def _sent_by_nodes(self) -> Array:
        return np.unique(self.system.nodes.ports.values) + self.system.shift

    @cached_property
    def _present(self) -> Array:
        """By row of nodes: the probability that one is there, with the twins that it needs."""
        system = self.system
        if system.rule.needs_all:
            return system.works(system.nodes.example, self.p)
        return np.full(len(system.nodes.example), system.occupation(self.p)[0])

    @cached_property
    def _complexes(self) -> tuple[Array, Terms]:
        """By row of complexes: how many work; and the terms that tell if they touch the giant."""
        system, rows = self.system, self.system.complexes
        weight, copies = system.works(rows.example, self.p), system.reduced.copies[rows.example]
        if not system.rule.bonds:  # each copy has to be kept for itself
            own = system.occupation(self.p)[system.reduced.layer[rows.example]]
            weight = weight * own / np.maximum(system.kept(rows.example, self.p), 1e-300)
        return weight * copies * rows.number, rows.terms(1.0, self._presence)

    @cached_property
    def _absorbed(self) -> Array:
        """By absorbed hyperedge: how many copies work and have a member."""
        reduced, rule = self.system.reduced, self.system.rule
        assert reduced.absorbed is not None
        rows, size, layer, copies = reduced.absorbed
        occupation = self.system.occupation(self.p)
        if rule.needs_all:
            peopled = occupation[0] ** rows.sum(reduced.copies[rows.values])
        else:
            peopled = any_of(np.full(len(size), occupation[0]), size)
        return np.asarray(copies * peopled * (1 if rule.bonds else occupation[layer]))


def _linear(function: Callable[[Array], Array], direction: Array) -> Array:
    """Return the derivative at zero of a function that keeps the precision of tiny numbers."""
    step = _TINY / max(direction.max(), -direction.min(), 1e-200)
    return np.asarray(function(step * direction.ravel()) / step)
