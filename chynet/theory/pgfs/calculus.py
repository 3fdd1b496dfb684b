"""Derivatives at 1 of symbolic generating functions, including those that diverge there."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Dummy, Expr
from sympy.functions.combinatorial.numbers import stirling

from chynet.errors import TheoryError
from chynet.theory.laws import MOMENT_MISSING

UNKNOWN = Dummy("unknown")
"""The factor of all the terms that a `moment_pgf` leaves open."""


class PowerSum(sympy.Function):
    """The n-th derivative of Σ k⁻ˢ zᵏ over k ≥ m, with the arguments (n, s, m, z).

    SymPy's polylog will not do: at z = 1 it continues a diverging sum to a finite value.
    """

    def fdiff(self, argindex: int = 4) -> Expr:
        order, *rest = self.args
        return PowerSum(order + 1, *rest)

    def written_out(self) -> Expr:
        order, exponent, least, z = self.args
        if z == 1 and (exponent - order - 1).is_nonpositive:
            return sympy.oo

        def series(power: Expr) -> Expr:
            if z == 1:
                return sympy.zeta(power) if least == 1 else sympy.zeta(power, least)
            if least == 1:
                return sympy.polylog(power, z, evaluate=False)
            return z**least * sympy.lerchphi(z, power, least)

        terms = (stirling(order, j, kind=1, signed=True) for j in range(order + 1))
        return sum(term * series(exponent - j) for j, term in enumerate(terms) if term) / z**order


@cache
def _variable(index: int) -> Dummy:
    return Dummy(f"y{index}")


def variables(count: int, start: int = 0) -> list[Dummy]:
    """Return arguments that no parameter can clash with."""
    return [_variable(index) for index in range(start, start + count)]


def settled(expression: Expr) -> Expr:
    """Write an expression for the user, in SymPy's own functions."""
    return _written_out(expression).xreplace({UNKNOWN: 0})


def at_one(expression: Expr, y: Sequence[Any], *, strict: bool = True) -> Expr:
    """Return the value, or the limit from below, at y = 1; if ``strict``, it must be known."""
    value = _written_out(expression.xreplace(dict.fromkeys(y, sympy.S.One)))
    if value.has(sympy.nan, sympy.zoo):
        t = Dummy(positive=True)
        try:
            value = sympy.limit(expression.xreplace(dict.fromkeys(y, 1 - t)), t, 0)
        except (NotImplementedError, ValueError, sympy.PoleError):
            value = sympy.nan
        if value.has(sympy.nan, sympy.Limit, PowerSum):
            raise TheoryError("A moment has no closed form; give numbers to the parameters.")
    if strict and value.has(UNKNOWN):
        raise TheoryError(MOMENT_MISSING)
    return sympy.oo if value.has(sympy.oo, -sympy.oo, sympy.zoo) else value


def _written_out(expression: Expr) -> Expr:
    return expression.xreplace({each: each.written_out() for each in expression.atoms(PowerSum)})
