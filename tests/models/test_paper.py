"""What the paper prints, and the places where it must be corrected."""

import math

import pytest
import sympy
from sympy import Rational, exp, sqrt, symbols

import chynet.models
from chynet import TheoryError, clique_excess_pgf, moment_pgf, poisson_pgf, threshold_tensor
from chynet.models import (
    T,
    and_or_hypergraph,
    c,
    clique_network,
    correlated_cardinality_hypergraph,
    graph_with_triangles,
    household_epidemic,
    hypergraph_giant,
    interacting_hypergraphs,
    k,
    multiplex_hypergraph_giant,
    p,
    p_H,
    q,
    stc_percolation,
    two_class_joint_degree,
    w,
)
from tests.models.paper import MODELS, A, B, at, two_classes

kb, kb2, cb, cb2, b, kL, kT, y = symbols("kb kb2 cb cb2 b kL kT y")
k1, k2, c1, c2, q1, q2 = symbols("k1 k2 c1 c2 q1 q2")
MU = 2 * p_H * (1 + p_H - p_H**2)
DEGREE = {"degree": moment_pgf(k), "excess_degree": moment_pgf(kb, kb2)}
SIZE = {"cardinality": moment_pgf(c), "excess_cardinality": moment_pgf(cb, cb2)}
SPREAD = q1 * k1 * c1**2 + q2 * k2 * c2**2


def assert_as_printed(found, printed):
    assert sympy.simplify(found - printed) == 0
    assert sympy.count_ops(found) <= sympy.count_ops(printed) + 2


@pytest.mark.parametrize(
    ("model", "squared_root", "amplitude"),
    [
        (hypergraph_giant(graph=True, **DEGREE), p * q * kb, 4 * p * k * kb / kb2),
        (
            hypergraph_giant(**DEGREE, **SIZE),
            p * q * kb * cb,
            4 * p * k * kb * cb / (cb * kb2 + p * kb**2 * cb2),
        ),
        (hypergraph_giant(graph=True), p * q * k, 4 * p),
        (hypergraph_giant(), p * q * k * c, 4 * p / (1 + p * c)),
        (and_or_hypergraph("or"), p * k * c, 4 * p / (1 + p * c)),
        (multiplex_hypergraph_giant(2), q1 * k1 * c1 + q2 * k2 * c2, 4 / (1 + SPREAD)),
        (
            multiplex_hypergraph_giant(2, p=p),
            p * (q1 * k1 * c1 + q2 * k2 * c2),
            4 * p / (1 + p**2 * SPREAD),
        ),
        (
            graph_with_triangles(),
            q * kL + 2 * q * (1 + q - q**2) * kT,
            4 / (1 + 2 * q**2 * (3 - 2 * q) * kT),
        ),
    ],
)
def test_the_table_of_amplitudes(model, squared_root, amplitude):
    assert_as_printed(model.perron_root() ** 2, squared_root)
    assert_as_printed(model.theta(), squared_root - 1)
    assert_as_printed(model.amplitude_at_threshold(), amplitude)


@pytest.mark.parametrize(
    ("model", "theta"),
    [
        (hypergraph_giant(A, graph=True), 3 * p * q - 1),
        (hypergraph_giant(B, graph=True), 3 * p * q - 1),
        (and_or_hypergraph("and"), p * k * c * exp(c * (p - 1)) - 1),
        (household_epidemic({3: 1}), T * k * (2 * p_H - 2 * p_H**3 + 2 * p_H**2 + 1) - 1),
        (household_epidemic(3, **DEGREE), T * (kb + MU * k) - 1),
        (household_epidemic(3, T=0), -1),
        (stc_percolation(moment_pgf(k, k * b)), -(b**2) * p**2 + b * (1 + b) * p - 1),
    ],
)
def test_theta(model, theta):
    assert_as_printed(model.theta(), theta)


def test_roots_whose_square_is_not_theta_plus_one():
    household = household_epidemic(3, **DEGREE).perron_root()
    assert sympy.expand(2 * household**2 - T * kb - sqrt(T**2 * kb**2 + 4 * T * k * MU)) == 0
    closure = stc_percolation(moment_pgf(k, k * b)).perron_root()
    assert sympy.expand(2 * closure**2 - b * (p + sqrt(4 * p - 3 * p**2))) == 0


def test_thresholds_in_closed_form():
    closure = stc_percolation(moment_pgf(k, k * b)).threshold("p")
    assert sympy.expand(closure - ((1 + b) - sqrt((1 + b) ** 2 - 4)) / (2 * b)) == 0
    assert MODELS["and"].threshold(symbolic=True) == sympy.LambertW(exp(3) / 2) / 3
    triangles = MODELS["triangles"].threshold(symbolic=True)
    assert abs((triangles - 2 * sympy.cos(3 * sympy.pi / 7)).evalf(60)) < 1e-50


def test_the_triangle():
    reached = clique_excess_pgf(3, q)
    printed = (3 * q**2 - 2 * q**3) * y**2 + 2 * q * (1 - q) ** 2 * y + (1 - q) ** 3
    assert sympy.expand(reached(y) - printed - q * (1 - q) ** 2) == 0
    assert sympy.expand(reached.mean() - 2 * q * (1 + q - q**2)) == 0
    size = 3 * (q**3 + 3 * q**2 * (1 - q)) + 5 * q * (1 - q) ** 2 + (1 - q) ** 3
    assert sympy.expand(chynet.product_pgf(1, reached).mean() - size) == 0


@pytest.mark.parametrize(
    ("name", "threshold"),
    [
        ("PA", 0.3333),
        ("PB", 0.3333),
        ("or", 0.1667),
        ("and", 0.5827),
        ("triangles", 0.4450),
        ("correlated", 0.1939),
        ("anticorrelated", 0.3161),
        ("independent", 0.2409),
        ("two_class_w0", 0.2460),
        ("two_class_w1/2", 0.2120),
        ("two_class_w1", 0.1793),
        ("stc", 0.0893),
    ],
)
def test_printed_thresholds(name, threshold):
    assert round(MODELS[name].threshold(), 4) == threshold
    assert float(MODELS[name].threshold(symbolic=True)) == pytest.approx(MODELS[name].threshold())


def test_printed_thresholds_of_the_wrong_mappings_of_triadic_closure():
    shifted = chynet.product_pgf(1, poisson_pgf(3))
    assert and_or_hypergraph("or", shifted, shifted).threshold() == pytest.approx(16 / 225)
    closed = hypergraph_giant(lambda x: exp(3 * (x * exp(3 * (x - 1)) - 1)), graph=True, q=1)
    assert closed.threshold() == pytest.approx(4 / 63)


@pytest.mark.parametrize(
    ("name", "value", "printed"),
    [
        ("PA", 1, "0.500"),
        ("PB", 1, "0.673"),
        ("anticorrelated", 1, "1.000"),
        ("two_class_w0", 0.5, "0.2204"),
        ("two_class_w1/2", 0.5, "0.2423"),
        ("two_class_w1", 0.5, "0.2369"),
        ("two_class_w0", 1, "0.7427"),
        ("two_class_w1/2", 1, "0.6698"),
        ("two_class_w1", 1, "0.5905"),
        ("household3", 0.3, "0.41961"),
        ("multiplex_site", 0.5, "0.44952"),  # a node's presence is one draw for all layers
    ],
)
def test_printed_fractions(name, value, printed):
    found = MODELS[name].node_fraction(at(MODELS[name], value))
    assert f"{found:.{len(printed) - 2}f}" == printed


def test_printed_amplitudes_moments_and_cores():
    amplitudes = [MODELS[name].amplitude_at_threshold() for name in ("PA", "PB", "triangles", "er")]
    assert amplitudes == pytest.approx([4 / 3, 8 / 9, 2.8211, 4], rel=1e-5)
    joint = [MODELS[name] for name in ("correlated", "anticorrelated", "independent")]
    assert [model.kappa_bar(1)[0, 2] for model in joint] == [Rational(3, 2), Rational(1, 2), 1]
    assert [model.layers_independent() for model in joint] == [False, False, True]
    assert (len(hypergraph_giant().core()), hypergraph_giant().A().rows) == (2, 8)
    assert (len(graph_with_triangles().core()), graph_with_triangles().A().rows) == (4, 18)
    assert and_or_hypergraph("and").s_bar()[1, 0] == p * c * exp(c * (p - 1))


def test_the_code_figure_needs_only_the_star_import():
    used = {"Rational", "w", "q", "and_or_hypergraph", "two_class_joint_degree", "clique_network"}
    used |= {"correlated_cardinality_hypergraph", "household_epidemic", "stc_percolation"}
    assert used <= set(chynet.models.__all__)
    Phi = two_class_joint_degree(1, Rational(3, 5), Rational(4, 5), w)
    for model in (
        and_or_hypergraph("and"),
        correlated_cardinality_hypergraph([2, 5], Phi),
        household_epidemic({2: Rational(1, 2), 4: Rational(1, 2)}),
        clique_network({3: 1}, p_bond=q),
        stc_percolation(),
    ):
        values = {name: 2 if name in "kc" else 0.7 for name in model.parameters}
        for form in (model.theta, model.Lambda, model.amplitude):
            assert float(form().subs(values)) == pytest.approx(form(values))


@pytest.mark.parametrize("name", MODELS)
def test_the_giant_leaves_the_threshold_as_the_amplitude_says(name):
    model = MODELS[name]
    point = at(model, model.threshold() * (1 + 1e-7))
    ratio = model.node_fraction(point) / model.Lambda(point)
    assert ratio == pytest.approx(model.amplitude_at_threshold(), rel=2e-6)
    assert model.verify(at(model, 0.8))


@pytest.mark.parametrize(
    "model",
    [
        hypergraph_giant(**DEGREE, **SIZE),
        and_or_hypergraph("and"),
        multiplex_hypergraph_giant(3, p=p),
        interacting_hypergraphs(p=p, q=q),
        graph_with_triangles(p=p),
        household_epidemic({2: 0.5, 4: 0.5}, **DEGREE),
        two_classes(0.5),
    ],
)
def test_the_published_tensor_is_the_identity_less_the_jacobian(model):
    published = threshold_tensor(model.kappa(), model.kappa_bar(), model.s(), model.s_bar())
    assert (published - model.A()).expand().is_zero_matrix
    assert model.A() == sympy.eye(published.rows) - model.jacobian()
    assert model.layers_independent()


def test_correlated_layers_need_more_than_the_published_tensor():
    one, other = two_classes(0), two_classes(1)
    tensors = [threshold_tensor(m.kappa(), m.kappa_bar(), m.s(), m.s_bar()) for m in (one, other)]
    assert tensors[0] == tensors[1] != one.A()
    assert not two_classes(w).layers_independent()
    assert two_classes(w).layers_independent({w: 0.5})


def test_theta_changes_sign_again_where_there_is_no_transition():
    model = MODELS["two_class_w0"]
    assert model.theta({"p": 0.66}) > 0 > model.theta({"p": 0.67})
    assert model.Lambda({"p": 0.67}) > 0


def test_higher_layers_have_the_process_inside():
    assert MODELS["or"].fractions({"p": 0.5})["hyperedges"] == pytest.approx(0.669361484772)
    assert MODELS["and"].fractions({"p": 0.8})["hyperedges"] == pytest.approx(0.403554461447)
    assert MODELS["household3"].fractions({"T": 0.3})["households"] == pytest.approx(0.530129464143)


def test_the_two_degree_laws_cross_and_the_triangle_amplitude_depends_on_the_links():
    gaps = [
        MODELS["PA"].node_fraction({"p": value}) - MODELS["PB"].node_fraction({"p": value})
        for value in (0.62, 0.63)
    ]
    assert gaps[0] > 0 > gaps[1]
    assert MODELS["triangles_k2"].amplitude_at_threshold() == pytest.approx(3.25165932159)


def test_triadic_closure_of_a_thin_backbone_has_no_transition():
    for options in ({}, {"symbolic": True}):
        with pytest.raises(TheoryError, match="no transition"):
            stc_percolation().threshold("p", {"k": 0.9}, **options)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (clique_network(2, p=0.8), hypergraph_giant(graph=True, p=0.8)),
        (clique_network(3), graph_with_triangles(0, poisson_pgf(k))),
        (and_or_hypergraph("and", None, 2, p=q), and_or_hypergraph("or", None, 2, p=q)),
        (household_epidemic(1, p_H=0.3, T=q), hypergraph_giant(graph=True, p=1)),
        (
            clique_network(poisson_pgf(3), p_bond=1, p=q),
            hypergraph_giant(cardinality=poisson_pgf(3), p=q, q=1),
        ),
    ],
)
def test_reductions(one, other):
    values = {"k": 2.5, "q": 0.7}
    assert one.node_fraction(values) == pytest.approx(other.node_fraction(values), rel=1e-10)
    assert one.node_fraction(values) > 0.1


def test_erdos_renyi_to_machine_precision():
    giant = hypergraph_giant(graph=True).node_fraction({"k": 1.5, "p": 1, "q": 1})
    assert giant == pytest.approx(-math.expm1(-1.5 * giant), rel=1e-13)
