"""To and from XGI's hypergraphs."""

import copy
from itertools import chain
from typing import Any

import numpy as np

from chynet.errors import InputError
from chynet.io.ignored import BOTH, DIRECTION, warn_of_ignored
from chynet.structure.building import assemble
from chynet.structure.chygraph import Chygraph
from chynet.structure.ragged import Ragged


def from_xgi(hypergraph: Any) -> Chygraph:
    """Convert an XGI ``Hypergraph``, ``DiHypergraph`` or ``SimplicialComplex``.

    Labels, attributes, isolated nodes and empty hyperedges are kept. A simplicial complex gives
    every face that it holds. Direction becomes an attribute of the inclusions.

    Examples
    --------
    >>> import xgi
    >>> from_xgi(xgi.Hypergraph([[1, 2, 3], [3, 4]]))
    <Chygraph: 4 nodes, 2 hyperedges; 5 inclusions>
    """
    import xgi

    if not isinstance(hypergraph, xgi.Hypergraph | xgi.DiHypergraph):
        raise InputError(f"from_xgi takes an XGI hypergraph, not a {type(hypergraph).__name__}.")
    nodes, edges = list(hypergraph.nodes), list(hypergraph.edges)
    number = {node: index for index, node in enumerate(nodes)}
    # Members are sets, whose order changes from one Python process to the next.
    rows = [[number[node] for node in edge] for edge in hypergraph.edges.members()]
    members = Ragged.from_lists(rows).sorted()
    sides = {}
    if isinstance(hypergraph, xgi.DiHypergraph):
        ends = hypergraph.edges.dimembers()
        pairs = np.column_stack([members.row_of_values(), members.values]).tolist()
        for place, (edge, node) in enumerate(pairs):
            in_tail, in_head = (nodes[node] in end for end in ends[edge])
            sides[place] = {
                DIRECTION: BOTH if in_tail and in_head else "tail" if in_tail else "head"
            }
    described = chain(
        map(hypergraph.nodes.__getitem__, nodes), map(hypergraph.edges.__getitem__, edges)
    )
    parts = assemble(
        nodes,
        edges,
        members,
        attributes={index: copy.deepcopy(dict(a)) for index, a in enumerate(described) if a},
        inclusion_attributes=sides,
        metadata=copy.deepcopy(dict(hypergraph._net_attr)),
    )
    return Chygraph._from_parts(warn_of_ignored(parts))
