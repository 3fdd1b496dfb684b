"""The models behind the paper's numbers, each with one free parameter."""

from sympy import Rational

from chynet import finite_pgf, poisson_pgf
from chynet.models import (
    and_or_hypergraph,
    clique_network,
    correlated_cardinality_hypergraph,
    graph_with_triangles,
    household_epidemic,
    hypergraph_giant,
    multiplex_hypergraph_giant,
    p,
    q,
    stc_percolation,
    two_class_joint_degree,
)

P = poisson_pgf
A, B = {0: 0.5, 4: 0.5}, {0: 0.2, 1: 0.5, 5: 0.3}


def two_classes(w):
    degree = two_class_joint_degree(1, Rational(3, 5), Rational(4, 5), w)
    return correlated_cardinality_hypergraph([2, 5], degree)


def joint_triangles(*pairs):
    return graph_with_triangles(degree=dict.fromkeys(pairs, 1 / len(pairs)))


def two_link_layers(first, second, kept=(q, q)):
    degree = finite_pgf({(first, 0): 0.5, (0, second): 0.5})
    return multiplex_hypergraph_giant(degree=degree, cardinality=[2, 2], q=kept)


MODELS = {
    "er": hypergraph_giant(P(2), graph=True, p=1),
    "poisson_graph": hypergraph_giant(P(4), graph=True, q=0.6),
    "PA": hypergraph_giant(A, graph=True, q=1),
    "PB": hypergraph_giant(B, graph=True, q=1),
    "or": and_or_hypergraph("or", P(2), P(3)),
    "and": and_or_hypergraph("and", P(2), P(3)),
    "or_q": hypergraph_giant(P(2), P(3), q=0.5),
    "multiplex": multiplex_hypergraph_giant(
        degree=[P(1), P(0.5)], cardinality=[P(2), P(4)], q=[q, 0.2]
    ),
    "multiplex_site": multiplex_hypergraph_giant(
        degree=[P(2), P(2)], cardinality=[2, 3], p=p, q=[1, 1]
    ),
    "triangles": graph_with_triangles(P(1), P(0.5)),
    "triangles_k2": graph_with_triangles(P(2), P(0.5)),
    "correlated": joint_triangles((1, 0), (3, 2)),
    "anticorrelated": joint_triangles((1, 2), (3, 0)),
    "independent": joint_triangles((1, 0), (1, 2), (3, 0), (3, 2)),
    "two_class_w0": two_classes(0),
    "two_class_w1/2": two_classes(0.5),
    "two_class_w1": two_classes(1),
    "household3": household_epidemic({3: 1}, P(2), p_H=0.5),
    "household24": household_epidemic({2: 0.5, 4: 0.5}, P(2), p_H=0.4),
    "cliques3": clique_network({3: 1}, P(1.5)),
    "stc": stc_percolation(P(3)),
}


def at(model, value):
    (name,) = model.parameters
    return {name: value}
