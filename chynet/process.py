"""What is removed, and what then still connects."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chynet.errors import InputError, unknown
from chynet.runtime import Array

NAMES = ("hyperedge", "node-or", "node-and", "bond")


@dataclass(frozen=True, init=False, repr=False)
class Process:
    """A percolation process with one occupation probability, ``p``.

    Parameters
    ----------
    name
        ``"hyperedge"`` keeps each complex outside the node layer with probability p.
        ``"node-or"`` keeps each node, and a complex joins the members that survive.
        ``"node-and"`` keeps each node, and a complex works only if all its members do.
        ``"bond"`` keeps each pair within a hyperedge, or within a hyperedge of an interior.
    layers
        The layers, by name or number, that are kept with probability p, in place of those that
        the name implies. Under ``bond`` a layer of complexes loses pairs, not whole complexes.
    fixed
        Layers that are kept with a constant probability. All other layers stay whole.

    Examples
    --------
    >>> Process("node-or", layers=["nodes", "hyperedges"])  # both fail together
    Process('node-or', layers=['nodes', 'hyperedges'])
    >>> print(Process("bond", fixed={"households": 0.5}))
    bond, households at 0.5
    """

    name: str
    layers: tuple[str | int, ...] | None
    fixed: tuple[tuple[str | int, float], ...]

    def __init__(
        self,
        name: str = "hyperedge",
        *,
        layers: str | int | Iterable[str | int] | None = None,
        fixed: Mapping[str | int, float] | None = None,
    ) -> None:
        if name not in NAMES:
            raise unknown("process", name, NAMES)
        chosen = None
        if layers is not None:
            chosen = (layers,) if isinstance(layers, str | int) else tuple(layers)
        held = tuple(
            (layer, _probability(layer, value)) for layer, value in dict(fixed or {}).items()
        )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "layers", chosen)
        object.__setattr__(self, "fixed", held)

    def __repr__(self) -> str:
        layers = "" if self.layers is None else f", layers={list(self.layers)}"
        fixed = f", fixed={dict(self.fixed)}" if self.fixed else ""
        return f"Process({self.name!r}{layers}{fixed})"

    def __str__(self) -> str:
        layers = "" if self.layers is None else f" on {' and '.join(map(str, self.layers))}"
        return self.name + layers + "".join(f", {layer} at {at:g}" for layer, at in self.fixed)


@dataclass(frozen=True)
class Rule:
    """A process spelled out for the layers of one chygraph."""

    needs_all: bool  # a complex works only if all its members do
    bonds: bool  # layers of complexes lose pairs, not whole complexes
    varies: Array  # by layer: kept with probability p
    constant: Array  # by layer: the probability where it does not vary

    def occupation(self, p: float) -> Array:
        """Return each layer's occupation probability."""
        return np.where(self.varies, p, self.constant)

    @property
    def whole(self) -> Array:
        """Tell for each layer whether it never loses anything."""
        return ~self.varies & (self.constant == 1)


def as_process(process: str | Process) -> Process:
    """Accept a process or its name."""
    return process if isinstance(process, Process) else Process(process)


def spell_out(process: str | Process, layer_names: Sequence[str]) -> Rule:
    """Resolve a process against a chygraph's layers."""
    process = as_process(process)
    varies = np.zeros(len(layer_names), dtype=bool)
    if process.layers is not None:
        varies[[layer_number(layer, layer_names) for layer in process.layers]] = True
    elif process.name.startswith("node"):
        varies[0] = True
    else:
        varies[1:] = True
    constant = np.ones(len(layer_names))
    for layer, value in process.fixed:
        number = layer_number(layer, layer_names)
        if process.layers is not None and varies[number]:
            raise InputError(f"Layer {layer!r} cannot both vary with p and be fixed.")
        varies[number], constant[number] = False, value
    return Rule(process.name == "node-and", process.name == "bond", varies, constant)


def layer_number(layer: str | int, layer_names: Sequence[str]) -> int:
    """Find a layer by its name or, failing that, by its number."""
    if isinstance(layer, str) and layer in layer_names:
        return layer_names.index(layer)
    if str(layer).isdecimal() and int(layer) < len(layer_names):
        return int(layer)
    raise unknown("layer", layer, layer_names)


def _probability(layer: object, value: object) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) <= 1:
        raise InputError(f"The probability of layer {layer!r} must lie in [0, 1], not {value!r}.")
    return float(value)
