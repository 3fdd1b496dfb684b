import numpy as np
import pandas as pd
import pytest

from chynet.estimation import MODELS
from chynet.reporting.verdict import verdict

NAN = np.nan
CLEAN = dict.fromkeys(
    [
        "repeated",
        "contained",
        "overlapping",
        "twins",
        "fragmentation",
        "layer_correlation",
        "loops",
    ],
    0.0,
)


def judge(errors, largest=5000, noise=0.001, peak=NAN, **diagnostics):
    errors = pd.Series(errors, MODELS).dropna()
    errors["measured"] = NAN
    summary = pd.DataFrame({"mean_abs_error": errors, "max_abs_error": 2 * errors})
    summary["threshold"] = np.where(summary.index == "measured", peak, 0.1)
    return verdict(summary, CLEAN | diagnostics, largest, noise)


@pytest.mark.parametrize(
    ("errors", "figures", "ending"),
    [
        ([0.004] * 4, {"peak": 0.3}, "measured peak, 0.3: trust the curve more than either."),
        ([0.004] * 4, {"peak": 0.15}, "degrees and cardinalities explain the curve."),
        ([0.1, 0.01, 0.01, 0.005], {"layer_correlation": -0.6}, "are correlated (-0.60)."),
        (
            [0.2, 0.2, 0.02, 0.01],
            {"twins": 0.3, "repeated": 0.9, "contained": 0.1},
            "because 90% of hyperedges repeat another and 10% of hyperedges lie inside another.",
        ),
        ([0.1, 0.1, 0.09, 0.01], {"twins": 0.3}, "which hyperedges meet, not only how many do."),
        ([0.1, 0.1, 0.09, 0.01], {"fragmentation": 0.4}, "outside the largest component."),
        ([0.1, NAN, NAN, 0.01], {"twins": 0.3}, "passing), because 30% of nodes have a twin."),
        ([0.2, 0.2, NAN, NAN], {"loops": NAN}, "which keeps more of the structure."),
        (
            [0.2, 0.2, 0.1, 0.08],
            {"loops": 0.7},
            "70% of complexes still overlapping after merging.",
        ),
        ([0.2, 0.2, 0.2, 0.2], {}, "trust the measurement."),
        ([0.05] * 4, {"noise": 0.04}, "more runs would sharpen the test."),
        ([0.004] * 4, {"largest": 72}, "take the predictions and thresholds as rough."),
    ],
)
def test_the_figures_decide(errors, figures, ending):
    text = judge(errors, **figures)
    assert text.endswith(ending)
    assert text.count(". ") <= 1
