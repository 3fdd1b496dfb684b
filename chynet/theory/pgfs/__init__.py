"""Probability generating functions, which evaluate on numbers and on SymPy expressions."""

from chynet.theory.pgfs.base import PGF
from chynet.theory.pgfs.clique import clique_excess_pgf
from chynet.theory.pgfs.combining import as_pgf, mixture_pgf, product_pgf
from chynet.theory.pgfs.expression import expression_pgf
from chynet.theory.pgfs.families import (
    binomial_pgf,
    constant_pgf,
    finite_pgf,
    geometric_pgf,
    moment_pgf,
    poisson_pgf,
)
from chynet.theory.pgfs.power_law import power_law_pgf

__all__ = [
    "PGF",
    "as_pgf",
    "binomial_pgf",
    "clique_excess_pgf",
    "constant_pgf",
    "expression_pgf",
    "finite_pgf",
    "geometric_pgf",
    "mixture_pgf",
    "moment_pgf",
    "poisson_pgf",
    "power_law_pgf",
    "product_pgf",
]
