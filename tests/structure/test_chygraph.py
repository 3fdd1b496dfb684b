import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from chynet import Chygraph, ChynetWarning, InputError, Process, measure


@pytest.fixture
def papers():
    return Chygraph(
        {"p1": ["ana", "ben", "p2"], "p2": ["ben", "p1"], "j": ["p1", "p2"], "p3": ["cy"]},
        nodes=["di"],
        layers={"p1": "papers", "p2": "papers", "p3": "papers", "j": "journals"},
        attributes={"p1": {"year": 1}, "p2": {"year": 2}, "p3": {"year": 1}, "j": {"year": 3}},
    )


def test_a_layer_can_include_itself(papers):
    assert papers.layers == ("nodes", "papers", "journals")
    assert papers.nodes.tolist() == ["di", "ana", "ben", "cy"]
    assert papers.members("p2") == ["ben", "p1"]
    assert papers.parents("p2") == ["p1", "j"]
    assert papers.degrees("papers").loc["p1"].tolist() == [0, 1, 1]
    assert papers.cardinalities().loc[("papers", "p1")].tolist() == [2, 1, 0]
    assert papers.components().to_dict() == {"di": 1, "ana": 0, "ben": 0, "cy": 2}
    assert repr(papers) == "<Chygraph: 4 nodes, 3 papers, 1 journals; 8 inclusions>"


def test_moments(papers):
    moments = papers.moments()
    assert moments["kappa"].loc["nodes", "papers"] == 1
    assert moments["kappa_bar"].loc["nodes", "papers"] == 2 / 4
    assert moments["s"].loc["papers"].tolist() == [4 / 3, 2 / 3, 0]
    assert moments["s_bar"].loc["journals", "papers"] == 1


def test_an_interior_decides_what_connects():
    data = Chygraph(
        {"h": ["a", "b", "c"], "top": ["h", "d"]}, interiors={"h": [["a", "b"], ["c", "h"]]}
    )
    assert data.interior("h") == [["a", "b"], ["c", "h"]]
    assert data.interior("top") is None
    assert data.components().tolist() == [0, 0, 1, 1]
    assert data.moments()["s_bar"].loc["hyperedges", "nodes"] == 2 / 4


def test_subchygraphs_lose_what_is_emptied(papers):
    assert papers.subchygraph(nodes=["ana", "ben"]).labels("papers").tolist() == ["p1", "p2"]
    assert papers.subchygraph(layers=["papers"]).parents("p1") == ["p2"]
    alone = papers.subchygraph(complexes=["p1"])
    assert alone.members("p1") == ["ana", "ben"]
    assert alone.attributes("papers")["year"].tolist() == [1]


def test_layering(papers):
    assert papers.layer_by("year").labels("1").tolist() == ["p1", "p3"]
    assert papers.layer_by("cardinality").labels("size 2").tolist() == ["p2", "j"]
    assert papers.layer_by(lambda label: label[0]).layers == ("nodes", "p", "j")


def test_labels_keep_their_types():
    data = Chygraph([[1, "1", (1, 2)], [2**70, 1]])
    assert data.nodes.tolist() == [1, "1", (1, 2), 2**70]
    assert data.parents((1, 2)) == [0]
    assert data.members(1) == [2**70, 1]


def test_an_array_is_a_table_of_hyperedges():
    assert Chygraph(np.array([[5, 7], [7, 9]])) == Chygraph([[5, 7], [7, 9]])


def test_a_series_keeps_its_labels():
    assert Chygraph(pd.Series([[1, 2]], index=["a"])) == Chygraph({"a": [1, 2]})
    assert Chygraph(pd.Series([[0, 1], [1, 2]])) == Chygraph([[0, 1], [1, 2]])


def test_equality_and_pickling(papers):
    assert pickle.loads(pickle.dumps(papers)) == papers
    assert papers != papers.subchygraph(nodes=["ana", "ben", "cy"])


def test_the_notebook_view_escapes_names():
    page = Chygraph({"h": ["a"]}, layers={"h": "<b>&"})._repr_html_()
    assert "&lt;b&gt;&amp;" in page


def test_a_repeated_member_is_dropped_with_a_warning():
    with pytest.warns(ChynetWarning, match="1 repeated member, such as 'a'"):
        assert Chygraph([["a", "b", "a"]]).members(0) == ["a", "b"]


def test_a_long_chain_needs_no_recursion():
    chain = Chygraph({f"c{i}": [f"n{i}", f"c{i + 1}"] for i in range(100_000)})
    assert chain.components().max() == 0
    assert measure(chain, process="node-and", p=1, runs=1)["measured"].item() == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Chygraph(["ab"]), "list of members"),
        (lambda: Chygraph(nx.karate_club_graph().edges), "found the mapping"),
        (lambda: Chygraph(pd.Series([[1], [2]], index=["a", "a"])), "one label"),
        (lambda: Chygraph({"h": ["a"]}, layers={"h": "\udc80"}), "not Unicode"),
        (lambda: Chygraph([[None]]), "None and NaN"),
        (lambda: Chygraph([[[1]]]), "A label must be"),
        (lambda: Chygraph({0: [0, 1]}), "nested=True"),
        (lambda: Chygraph({"h": ["a"]}, layers={"g": "x"}), "layers names 'g'"),
        (lambda: Chygraph({"h": ["a"]}, layers={"h": "nodes"}), "holds the nodes"),
        (lambda: Chygraph({"h": ["a"]}, nodes=["b"], interiors={"h": [["b"]]}), "not one of its"),
        (lambda: Chygraph([[1]]).members("x"), "Nothing is labelled 'x'"),
        (lambda: Chygraph([[1]]).degrees("edges"), "Did you mean 'hyperedges'"),
        (lambda: Chygraph([[1]]).subchygraph(nodes=[2]), "No node is labelled 2"),
        (lambda: Chygraph([[1]]).layer_by("year"), "Unknown attribute 'year'"),
        (lambda: Process("site"), "Unknown process"),
        (lambda: Process(fixed={"nodes": 2}), r"\[0, 1\]"),
        (lambda: measure([[1]], process=Process(layers=0, fixed={0: 0.5})), "both vary"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
