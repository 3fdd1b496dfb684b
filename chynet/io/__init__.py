"""Files, and conversion to and from XGI, NetworkX, pandas and SciPy."""

from chynet.io.frames import from_pandas, to_pandas
from chynet.io.graphs import from_networkx, to_networkx, triadic_closure
from chynet.io.matrices import from_matrix
from chynet.io.reading import read
from chynet.io.writing import write
from chynet.io.xgi_objects import from_xgi, to_xgi

__all__ = [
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
]
