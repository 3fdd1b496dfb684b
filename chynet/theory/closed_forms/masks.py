"""Stand-ins that make every expression a rational function."""

from functools import lru_cache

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
    return _with_constants(expression).xreplace(point).evalf(30)


@lru_cache(maxsize=256)
def _with_constants(expression: Expr) -> Expr:
    # A polylogarithm takes long enough to be worth evaluating once.
    constants = (each for each in expression.atoms(sympy.Function) if each.is_number)
    return expression.xreplace({each: each.evalf(40) for each in constants})
