"""The paper's symbols, and the defaults that the models make from them."""

from typing import Any

from sympy import Symbol, symbols

from chynet.theory.pgfs import poisson_pgf

T, c, k, p, p_H, q, w = symbols("T c k p p_H q w")


def or_poisson(distribution: Any, mean: str) -> Any:
    """Return a distribution or, if there is none, a Poisson one whose mean is a named symbol."""
    return poisson_pgf(Symbol(mean)) if distribution is None else distribution
