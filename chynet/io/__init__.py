"""Files, and conversion to and from XGI, NetworkX, pandas and SciPy."""

from chynet.io.reading import read
from chynet.io.xgi_objects import from_xgi

__all__ = ["from_xgi", "read"]
