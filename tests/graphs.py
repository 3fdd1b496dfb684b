"""Random inputs for tests of measurement and reports."""

import numpy as np

from chynet import Chygraph


def random_graph(nodes, seed=0):
    """Return a graph of mean degree 4, whose threshold is near 1/4."""
    random = np.random.default_rng(seed)
    one = random.integers(nodes, size=2 * nodes)
    other = (one + random.integers(1, nodes, size=2 * nodes)) % nodes
    return Chygraph(np.column_stack([one, other]), nodes=range(nodes))
