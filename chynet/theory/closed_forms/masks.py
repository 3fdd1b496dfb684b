"""Stand-ins that make every expression a rational function."""

import math
from functools import lru_cache

import numpy as np
import sympy
from sympy import Dummy, Expr


class Masks:
    """A symbol for each part that algebra should leave whole, such as exp(c(p − 1))."""

    def __init__(self) -> None:
        self.stand_ins: dict[Expr, Dummy] = {}

    def on(self, expression: Expr) -> Expr:
        """Mask whatever is not a rational function."""
        if expression.is_Symbol or expression.is_Rational or expression is sympy.oo:
            return expression
        if expression.is_Add or expression.is_Mul:
            return expression.func(*map(self.on, expression.args))
        if expression.is_Pow and expression.exp.is_Integer:
            return self.on(expression.base) ** expression.exp
        return self._stand_in(expression)

    def on_long_factors(self, expression: Expr) -> Expr:
        """Mask sums of masks, and long polynomials in one symbol, such as those of a clique."""

        def masked(factor: Expr) -> Expr:
            base, power = factor.as_base_exp()
            own = base.free_symbols - set(self.stand_ins.values())
            long = not own or (len(base.free_symbols) == 1 and len(base.args) > 4)
            return self._stand_in(self.off(base)) ** power if base.is_Add and long else factor

        return sympy.Mul(*map(masked, sympy.Mul.make_args(expression)))

    def _stand_in(self, expression: Expr) -> Dummy:
        return self.stand_ins.setdefault(expression, Dummy(f"mask{len(self.stand_ins)}"))

    def off(self, expression: Expr) -> Expr:
        return expression.xreplace({dummy: real for real, dummy in self.stand_ins.items()})

    def hide(self, symbol: Expr) -> bool:
        """Tell whether a symbol occurs behind some mask."""
        return any(real.has(symbol) for real in self.stand_ins)


def evaluate(expression: Expr, point: dict[Expr, Expr]) -> Expr:
    """Return an expression's value at a point, to many digits."""
    sums = {}
    for each in expression.atoms(sympy.polylog, sympy.lerchphi):
        given = [evaluate(argument, point) for argument in each.args]
        if isinstance(each, sympy.polylog):
            sums[each] = given[1] * _lerch(given[1], given[0], sympy.S.One)
        else:
            sums[each] = _lerch(*given)
    return expression.xreplace(point | sums).evalf(30)


@lru_cache(maxsize=1024)
def _lerch(z: Expr, s: Expr, least: Expr) -> Expr:
    """Return Σ zʲ / (least + j)ˢ over j ≥ 0, for which SymPy takes a tenth of a second."""
    if (z - 1).is_zero and (s - 1).is_nonpositive:
        return sympy.oo  # SymPy would continue the sum to a finite value
    plain = z.is_Float and 0 < float(z) < 1 - 1e-4 and s.is_real and s > -5 and least.is_positive
    if not plain:
        return sympy.lerchphi(z, s, least).evalf(30)
    # Factorial moments cancel in the first three terms, so those keep all their digits.
    j = np.arange(3, 10 - 70 / math.log(z))
    rest = np.exp(j * math.log(z) - float(s) * np.log(float(least) + j)).sum()
    return sum(z**n / (least + n) ** s for n in range(3)) + sympy.Float(rest, 30)
