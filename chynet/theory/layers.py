"""`Layer`: one layer of a random chygraph, by its degrees and cardinalities."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from chynet.errors import InputError, unknown
from chynet.theory.pgfs import PGF, as_pgf
from chynet.theory.pgfs.base import Product, placed
from chynet.theory.pgfs.quantities import PROBABILITY, Quantity, quantity

Row: TypeAlias = dict[tuple[str, ...], PGF]
"""Independent factors, each with the names of the layers that it counts."""


class Layer:
    """One layer of a random chygraph, for `sample` and `Ensemble.from_layers`.

    A distribution is a PGF, a whole number, or a dict of probabilities by count.

    Parameters
    ----------
    name
        What other layers call it. The first layer of a list holds the nodes.
    degree
        For each layer that includes this one, the distribution of a complex's parents there. A
        tuple of names takes a joint distribution; separate entries are independent.
    cardinality
        The same for the layers that this one includes, and a complex's members there.
    occupation
        The probability that a complex is present.
    logic
        ``"or"`` joins the members that are present; ``"and"`` works only if all are.
    bond
        If given, a complex is a clique, and this is the probability that each pair is joined.
    excess_degree, excess_cardinality
        By the layer of entry, an excess distribution to use in place of the derived one.

    Examples
    --------
    >>> from chynet import Ensemble, poisson_pgf
    >>> people = Layer("people", degree={"teams": poisson_pgf(1)})
    >>> teams = Layer("teams", cardinality={"people": {2: 0.5, 4: 0.5}})
    >>> Ensemble.from_layers([people, teams]).theta()
    4/3
    """

    def __init__(
        self,
        name: str,
        *,
        degree: Mapping[Any, Any] | None = None,
        cardinality: Mapping[Any, Any] | None = None,
        occupation: Any = 1,
        logic: str = "or",
        bond: Any = None,
        excess_degree: Mapping[str, Any] | None = None,
        excess_cardinality: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(name, str):
            raise InputError(f"A layer's name must be text, not {name!r}.")
        if logic not in ("or", "and"):
            raise unknown("logic", logic, ("or", "and"))
        if logic == "and" and bond is not None:
            raise InputError(f"Layer {name!r} cannot have both bonds and AND logic.")
        self.name = name
        self._up = Counts(f"degree of {name!r}", degree, excess_degree)
        self._down = Counts(f"cardinality of {name!r}", cardinality, excess_cardinality)
        self._occupation = quantity(occupation, f"The occupation of {name!r}", PROBABILITY)
        self._needs_all = logic == "and"
        self._bond: Quantity | None = None
        if bond is not None:
            self._bond = quantity(bond, f"The probability of a bond in {name!r}", PROBABILITY)

    def __repr__(self) -> str:
        sides = (("degree", self._up), ("cardinality", self._down))
        shown = "".join(f"; {word} in {', '.join(s.layers)}" for word, s in sides if s.layers)
        return f"<Layer {self.name!r}{shown}>"


class Counts:
    """A complex's parents or members by layer, with the excess functions that were supplied."""

    def __init__(self, what: str, given: Any, excess: Any) -> None:
        self.row = _row(given, what)
        self.layers = [name for names in self.row for name in names]
        # A joint PGF may list layers that it never counts.
        self.counted = [names[k] for names, pgf in self.row.items() for k in sorted(pgf._kinds())]
        self.excess: dict[str, Row] = {}
        for entry, value in _items(excess, f"excess {what}"):
            if isinstance(value, Mapping) and all(_names(key) for key in value):
                self.excess[entry] = _row(value, f"excess {what}")
            elif value is not None:
                names = next((names for names in self.row if entry in names), (entry,))
                self.excess[entry] = self.row | _row({names: value}, f"excess {what}")


def joint(row: Row, layers: Sequence[str]) -> PGF:
    """Return a row as one PGF, with an argument for each layer."""
    factors = (
        placed(pgf, [number_of(name, layers) for name in names], len(layers))
        for names, pgf in row.items()
    )
    return Product(tuple(factors), len(layers))


def number_of(name: str, layers: Sequence[str]) -> int:
    if name not in layers:
        raise unknown("layer", name, layers)
    return layers.index(name)


def check_layers(given: Iterable[Layer]) -> tuple[Layer, ...]:
    """Refuse layers that do not fit together."""
    layers = tuple(given) if isinstance(given, Iterable) else ()
    if not layers or not all(isinstance(layer, Layer) for layer in layers):
        raise InputError(f"Expected a list of Layer, that of the nodes first, not {given!r}.")
    names = [layer.name for layer in layers]
    if len(set(names)) < len(names):
        raise InputError(f"Layers need distinct names, not {names}.")
    if layers[0]._down.counted:
        raise InputError(f"The first layer, {names[0]!r}, holds the nodes, which have no members.")
    for layer in layers:
        for name in layer._up.counted:
            if layer.name not in layers[number_of(name, names)]._down.layers:
                raise _one_sided(layer.name, "degree", name, "cardinality")
        for name in layer._down.counted:
            if layer.name not in layers[number_of(name, names)]._up.layers:
                raise _one_sided(layer.name, "cardinality", name, "degree")
        members = [layers[number_of(name, names)] for name in layer._down.layers]
        nested = layer._up.layers or any(member._down.layers for member in members)
        if (layer._needs_all or layer._bond) and nested:
            raise InputError(
                f"Layer {layer.name!r} has bonds or AND logic, so it can hold only atoms and lie "
                "in no other layer. Sample it without them, and give `measure` the process."
            )
        if layer._bond and len(members) != 1:
            raise InputError(f"Layer {layer.name!r} has bonds, so its members must share a layer.")
    return layers


def _one_sided(layer: str, has: str, other: str, lacks: str) -> InputError:
    return InputError(
        f"Layer {layer!r} has a {has} in {other!r}, but {other!r} has no {lacks} in {layer!r}."
    )


def _items(given: Any, what: str) -> Iterable[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"The {what} must be a dict by layer name, not {given!r}.")
    return (given or {}).items()


def _names(key: Any) -> tuple[str, ...]:
    """Return the layers that a key names, or nothing if it is not made of names."""
    names = key if isinstance(key, tuple) else (key,)
    return names if all(isinstance(name, str) for name in names) else ()


def _row(given: Any, what: str) -> Row:
    row: Row = {}
    for key, value in _items(given, what):
        names = _names(key)
        if not names:
            raise InputError(f"The {what} must be keyed by layer names, not {key!r}.")
        row[names] = as_pgf(value, f"The {what} in {', '.join(names)}", len(names))
    listed = [name for key in given or () for name in _names(key)]
    if len(set(listed)) < len(listed):
        raise InputError(f"The {what} counts a layer twice: {listed}.")
    return row
