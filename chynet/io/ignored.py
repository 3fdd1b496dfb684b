"""Direction and weights: kept as attributes, and ignored by every computation."""

from collections.abc import Mapping
from itertools import chain
from numbers import Real
from typing import Any

from chynet.errors import warn
from chynet.structure.parts import Parts

DIRECTION = "direction"
WEIGHT = "weight"
BOTH = "both"  # the direction of a node that is in a hyperedge's tail and in its head


def directions(attributes: Mapping[str, Any]) -> tuple[str, ...]:
    """Return the sides of a directed hyperedge that an inclusion is on."""
    side = attributes.get(DIRECTION)
    if not isinstance(side, str):
        return ()
    return {"tail": ("tail",), "head": ("head",), BOTH: ("tail", "head")}.get(side, ())


def is_directed(parts: Parts) -> bool:
    """Tell whether every inclusion has a direction, as XGI needs of a directed hypergraph."""
    described = parts.inclusion_attributes.values()
    return 0 < len(described) == len(parts.members.values) and all(map(directions, described))


def warn_of_ignored(parts: Parts) -> Parts:
    """Say once that direction, and weights other than 1, play no part."""
    inclusions = parts.inclusion_attributes.values()
    weights = (found.get(WEIGHT) for found in chain(inclusions, parts.attributes.values()))
    ignored = []
    if any(map(directions, inclusions)):
        ignored.append("directions")
    if any(isinstance(weight, Real) and weight != 1 for weight in weights):
        ignored.append("weights")
    if ignored:
        warn(
            f"The {' and '.join(ignored)} are kept as attributes, but play no part in the results."
        )
    return parts
