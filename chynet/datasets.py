"""Data sets by name."""

from importlib.resources import files
from typing import Any

from chynet.errors import unknown
from chynet.io import read
from chynet.structure.chygraph import Chygraph

DEFAULT = "sympy-calls"


def looks_like_name(text: str) -> bool:
    return "." not in text and "/" not in text


def load(name: str = DEFAULT, **reading: Any) -> Chygraph:
    """Load a data set."""
    if name != DEFAULT:
        raise unknown("file or data set", name, [DEFAULT])
    return read(str(files("chynet_datasets") / f"{name}.json.gz"), **reading)
