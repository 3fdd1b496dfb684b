import csv

import pytest

import chynet


@pytest.mark.filterwarnings("ignore::chynet.ChynetWarning")
def test_the_corpus_gives_the_reference_counts(shared):
    with (shared / "reference" / "counts.csv").open() as file:
        for expected in csv.DictReader(file):
            (path,) = (shared / "corpus").glob(expected.pop("dataset") + "*")
            chygraph = chynet.read(path)
            sizes = chygraph.components().value_counts()
            found = [chygraph.num_nodes, chygraph.num_hyperedges, chygraph.num_inclusions]
            assert [*found, len(sizes), sizes.max()] == list(map(int, expected.values())), path
