"""Predict and measure the giant component of hypergraphs and chygraphs.

The names listed here, and those of `chynet.models` and `chynet.datasets`, are the public
interface. They are imported on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "errors": ["ChynetError", "ChynetWarning", "ConvergenceError", "InputError", "TheoryError"],
    "process": ["Process"],
    "structure.chygraph": ["Chygraph"],
    "io": [
        "from_matrix",
        "from_networkx",
        "from_pandas",
        "from_xgi",
        "read",
        "to_networkx",
        "to_pandas",
        "to_xgi",
        "triadic_closure",
        "write",
    ],
    "sources": ["multiplex"],
    "theory.ensemble": ["Ensemble"],
    "theory.pgfs": [
        "PGF",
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
    ],
    "theory.tensor": ["threshold_tensor"],
    "sampling": ["Layer", "sample", "shuffle"],
    "measurement": ["measure", "measure_component_sizes", "measure_nodes"],
    "estimation": ["estimate", "fold", "merge", "predict"],
    "reporting": ["Report", "compare", "compare_many", "describe"],
    "reporting.plots": ["draw", "plot_component_sizes", "plot_distributions"],
}
_MODULES = ("datasets", "models")
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = [*_HOME_OF, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"chynet.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'chynet' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"chynet.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
