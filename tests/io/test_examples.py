import json
from pathlib import Path

import jsonschema
import pytest

import chynet
from chynet import Chygraph
from tests.io.helpers import EXAMPLES, SCHEMA, counts, hyperedges, told

TEAMS = [["ida", "jon", "kai"], ["kai", "léa"], ["léa", "max", "noor"], ["omar", "pia"]]
MATRICES = (".mtx", ".npy", ".npz")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("teams*")), ids=lambda path: path.name)
def test_every_format_gives_the_teams(path):
    with told() as messages:
        teams = chynet.read(path)
    assert counts(teams) == (8, 4, 10, 2, 6)
    if path.suffix not in MATRICES:
        assert hyperedges(teams) == TEAMS
    assert len(messages) == (path.suffix in (".gml", ".graphml"))  # read as bipartite


@pytest.mark.parametrize("half", ["nverts", "simplices"])
def test_either_half_of_a_pair_names_it(half):
    assert hyperedges(chynet.read(EXAMPLES / "teams" / f"teams-{half}.txt")) == TEAMS


def test_the_nested_table():
    papers = chynet.read(EXAMPLES / "papers.csv")
    assert papers.layers == ("nodes", "papers", "journals")
    assert list(papers.nodes) == ["ida", "jon", "kai"]
    assert papers.parents("p1") == ["p2", "volume"]


@pytest.mark.parametrize(
    "path", [EXAMPLES / "town.chynet.json", Path(__file__).with_name("version-1.chynet.json")]
)
def test_version_1_stays_readable(path):
    jsonschema.validate(json.loads(path.read_bytes()), SCHEMA)
    assert chynet.read(path) == Chygraph(
        {"home": ["ida", "jon", "kai"], "club": ["kai", 7], "town": ["home", "club", ("plot", 1)]},
        nodes=["léa"],
        layers={"home": "groups", "club": "groups", "town": "towns"},
        interiors={"home": [["ida", "jon"], ["jon", "kai", "home"]]},
        attributes={"ida": {"born": 1990, "at": (0.5, 2.0)}},
    )


def test_a_merged_chygraph_of_version_1_stays_readable():
    path = Path(__file__).with_name("version-1-merged.chynet.json")
    jsonschema.validate(json.loads(path.read_bytes()), SCHEMA)
    merged = chynet.read(path)
    assert merged.layers == ("nodes", "hyperedges", "merged", "twins")
    with pytest.warns(chynet.ChynetWarning, match="unfolded"):
        hyperedges = chynet.to_xgi(merged).edges.members()
    spelled = sorted("".join(sorted(members)) for members in hyperedges)
    assert spelled == ["abc", "bd", "cd", "cd", "de", "de", "efg", "efg"]
    with pytest.warns(chynet.ChynetWarning, match="folded for node-or"):
        chynet.measure(merged, process="hyperedge", p=0.5, runs=2, seed=1)
