"""Say in a sentence or two what a comparison shows."""

from collections.abc import Mapping

import pandas as pd

from chynet.estimation import MODELS

# A mean error and a greatest error: up to these a model hardly shows apart from the measurement,
_CLOSE, _CLOSE_EVERYWHERE = 0.01, 0.04
# and past either of these it misleads.
_FAR, _FAR_SOMEWHERE = 0.025, 0.15
_NOTABLE = 0.05  # the least share of a structure that is worth naming
_SMALL = 300  # nodes in the largest component

_SHARES = {
    "repeated": "{} of hyperedges repeat another",
    "contained": "{} of hyperedges lie inside another",
    "overlapping": "{} of hyperedges overlap another",
    "twins": "{} of nodes have a twin",
    "fragmentation": "{} of nodes lie outside the largest component",
}


def verdict(
    summary: pd.DataFrame, diagnostics: Mapping[str, float], largest: int, noise: float
) -> str:
    """Explain the errors. ``largest`` counts nodes, and ``noise`` is the mean standard error."""
    errors, worst = (summary[name].drop("measured") for name in ("mean_abs_error", "max_abs_error"))
    finding = _finding(errors, worst.iloc[0], diagnostics)
    return f"{finding} {_caution(errors, worst.iloc[-1], diagnostics, largest, noise)}".rstrip()


def _finding(errors: pd.Series, worst: float, diagnostics: Mapping[str, float]) -> str:
    first, best = errors.index[0], errors.idxmin()
    if errors[first] <= _CLOSE and worst <= _CLOSE_EVERYWHERE:
        enough = ": degrees and cardinalities explain the curve" if first == MODELS[0] else ""
        return (
            f"The {first} model follows the measurement (mean error {errors[first]:.3f}){enough}."
        )
    if errors[best] > 0.7 * errors[first]:
        structure = _structure(diagnostics) if "nested" not in errors else ""
        return (
            f"The mean error is {errors[best]:.3f}"
            + (f" at best ({best})" if len(errors) > 1 else f" ({best})")
            + (f"; {structure}." if structure else ".")
        )
    drop = errors.diff().idxmin()
    before = errors.index[errors.index.get_loc(drop) - 1]
    gained = MODELS[MODELS.index(before) + 1 : MODELS.index(drop) + 1]
    where = "" if len(errors) == 2 else f", most of all at {drop}"
    return (
        f"The mean error falls from {errors[first]:.3f} ({first}) to {errors[best]:.3f} ({best})"
        f"{where}, because {_cause(gained, diagnostics)}."
    )


def _cause(gained: tuple[str, ...], diagnostics: Mapping[str, float]) -> str:
    """Name what the models that were gained keep and the one before them does not."""
    if "nested" in gained and (structure := _structure(diagnostics)):
        return structure
    if "message_passing" in gained:
        if diagnostics["fragmentation"] >= _NOTABLE:
            return _structure({"fragmentation": diagnostics["fragmentation"]})
        return "it matters which hyperedges meet, not only how many do"
    if "nested" in gained:
        return "it matters which kinds of node share a hyperedge"
    correlation = diagnostics["layer_correlation"]
    if abs(correlation) >= _NOTABLE:
        return f"a node's degrees in different layers or sizes are correlated ({correlation:+.2f})"
    return "nodes differ in the layers and sizes of their hyperedges"


def _structure(diagnostics: Mapping[str, float]) -> str:
    notable = [name for name in _SHARES if diagnostics.get(name, 0) >= _NOTABLE]
    notable.sort(key=lambda name: -diagnostics[name])
    return " and ".join(_SHARES[name].format(f"{diagnostics[name]:.0%}") for name in notable[:2])


def _caution(
    errors: pd.Series, worst: float, diagnostics: Mapping[str, float], largest: int, noise: float
) -> str:
    model, error = errors.index[-1], errors.iloc[-1]
    if largest < _SMALL:
        return (
            f"With {largest:,} node{'s' * (largest != 1)} in its largest component, the data is "
            "too small for a sharp transition: take the predictions and thresholds as rough."
        )
    if error <= _FAR and worst <= _FAR_SOMEWHERE:
        return ""
    if error <= 2 * noise:
        return f"The measurement's own error is {noise:.3f}; more runs would sharpen the test."
    miss = f"The prediction is off by up to {worst:.2f}"
    if diagnostics["loops"] >= _NOTABLE:
        return (
            f"{miss}: the data is too loopy to trust it, with {diagnostics['loops']:.0%} of "
            "complexes still overlapping after merging."
        )
    if model != MODELS[-1]:
        return f"{miss}; try the {MODELS[-1]} model, which keeps more of the structure."
    return f"{miss}, probably through loops too long to merge: trust the measurement."
