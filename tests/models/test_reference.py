"""Every number in the independent reference table. Its closed forms are in test_paper.py."""

import json
import re
from fractions import Fraction

import pytest
import sympy
from scipy.optimize import brentq

from chynet import Ensemble, clique_excess_pgf, poisson_pgf, product_pgf
from chynet.models import and_or_hypergraph, hypergraph_giant, multiplex_hypergraph_giant
from tests.models.paper import MODELS, at, joint_triangles, two_link_layers


def common(model, quantity, description):
    name, _, where = quantity.partition("@")
    if name in ("threshold", "B"):
        return model.threshold() if name == "threshold" else model.amplitude_at_threshold()
    if name == "kappa_bar":
        return model.kappa_bar("links")[0, 2]
    # The value of the free parameter closes the description.
    point = at(model, float(re.findall(r"=([\d.]+)", description.rsplit(" exactly")[0])[-1]))
    assert where in ("", "near") or float(where) in point.values()
    return {
        "S": model.node_fraction,
        "S1": lambda values: model.fractions(values).iloc[1],
        "Lany": lambda values: model.fractions(values)["links"],
        "Tany": lambda values: model.fractions(values)["triangles"],
        "lambda": model.perron_root,
        "Lambda": model.Lambda,
        "theta": model.theta,
    }[name](point)


def clique(identifier):
    size, p, quantity = re.fullmatch(r"clique(\d+)_([\d.]+)\.(\w+)", identifier).groups()
    shares = clique_excess_pgf(int(size), float(p)).probabilities()
    return shares @ shares.index if quantity == "mean" else shares.iloc[-1]


def other_roots():
    """Return S of the links that are kept, and of a triangle's random corner."""
    reached = clique_excess_pgf(3, 0.7)
    model = Ensemble(
        Phi=[[None, poisson_pgf(1), poisson_pgf(0.5)], None, None],
        G=[None, {0: 2}, {0: product_pgf(1, reached)}],
        Gbar={2: {0: reached}},
        occupation={1: 0.7},
    )
    return model.fractions().iloc[1:]


def special_cases():
    a, b, split = MODELS["PA"], MODELS["PB"], joint_triangles((2, 0), (0, 2))
    shifted = product_pgf(1, poisson_pgf(3))
    closed = hypergraph_giant(
        lambda x: sympy.exp(3 * (x * sympy.exp(3 * (x - 1)) - 1)), graph=True, q=1
    )
    return {
        "PA_PB.crossing": brentq(
            lambda p: a.node_fraction({"p": p}) - b.node_fraction({"p": p}), 0.5, 0.8
        ),
        "triangles.Lopen": other_roots().iloc[0],
        "triangles.Trand": other_roots().iloc[1],
        "uniqueness.map": split.node_fraction({"q": 1}, largest=False),
        "uniqueness.largest": split.node_fraction({"q": 1}, largest=True),
        "uniqueness.q0.99": split.node_fraction({"q": 0.99}),
        "degenerate.B": two_link_layers(3, 3).amplitude_at_threshold(largest=False),
        "degenerate.theta": two_link_layers(3, 3).theta({"q": 0.7}),
        "two_class_w0.theta_second_zero": max(sympy.solve(MODELS["two_class_w0"].theta())),
        "stc.naive": and_or_hypergraph("or", shifted, shifted).threshold(),
        "stc.hmf": closed.threshold(),
        "core.hypergraph": len(multiplex_hypergraph_giant(1).core()),
        "core.triangles": len(MODELS["triangles"].core()),
        "core.household": len(MODELS["household3"].core()),
        "core.stc": len(MODELS["stc"].core()),
    }


def test_every_number(shared):
    rows = json.loads((shared / "reference/theory-values.json").read_text())
    rows = [row for row in rows if not row["id"].startswith("form.")]
    special, wrong = special_cases(), {}
    for row in rows:
        identifier = row["id"]
        family, _, quantity = identifier.partition(".")
        if identifier in special:
            found = special[identifier]
        elif re.match(r"clique\d", identifier):
            found = clique(identifier)
        else:
            found = common(MODELS[family], quantity, row["model"])
        expected = float(Fraction(row["value"]))
        if float(found) != pytest.approx(expected, rel=1e-8, abs=0):
            wrong[identifier] = (found, expected)
    assert len(rows) > 200
    assert not wrong
