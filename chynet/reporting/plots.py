"""Plots of a data set's structure and of its finite components."""

from typing import TYPE_CHECKING

import pandas as pd

from chynet.errors import InputError
from chynet.reporting import charts, drawing
from chynet.reporting.description import distributions
from chynet.reporting.report import Report
from chynet.sources import Source, as_chygraph
from chynet.structure.unfolding import unfolded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DRAWN = 500


def plot_distributions(source: Source | Report, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the share of nodes with degree at least k, and of hyperedges with at least k members.

    Examples
    --------
    >>> plot_distributions([[1, 2, 3], [3, 4]]).get_xscale()
    'log'
    """
    if isinstance(source, Report):
        counts = source.distributions
    else:
        counts = distributions(unfolded(as_chygraph(source)._parts))
    ax = charts.axes(ax)
    charts.tails(ax, counts)
    return ax


def plot_component_sizes(result: Report | pd.DataFrame, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the share of nodes in finite components of each size.

    ``result`` is a report made with ``sizes_at``, or what `measure_component_sizes` returns.

    Examples
    --------
    >>> from chynet import measure_component_sizes
    >>> sizes = measure_component_sizes([[1, 2, 3], [3, 4], [5, 6]], p=0.5, seed=1)
    >>> plot_component_sizes(sizes).get_title()
    'Finite components at p = 0.5'
    """
    frame = result.component_sizes if isinstance(result, Report) else result
    if not isinstance(frame, pd.DataFrame) or frame.index.name != "size":
        raise InputError(
            "There are no component sizes to plot. Give a report from compare(..., sizes_at=p), "
            "or the table from measure_component_sizes."
        )
    p = result.provenance["sizes_at"] if isinstance(result, Report) else frame.attrs.get("p")
    ax = charts.axes(ax)
    charts.sizes(ax, frame, p)
    return ax


def draw(source: Source, *, ax: "Axes | None" = None, labels: bool | None = None) -> "Axes":
    """Draw a chygraph of up to 500 complexes, each layer in a row, the nodes at the bottom.

    A line joins a complex to each member. It is an arrow to the member unless that lies in the
    row just below. A complex with an interior is hollow, and dashed arcs join the members that
    its interior joins. ``labels`` turns names on or off; by default they appear if they fit.

    Examples
    --------
    >>> ax = draw({"paper": ["ana", "ben"], "review": ["ben", "paper"]})
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['nodes', 'hyperedges']
    """
    parts = as_chygraph(source)._parts
    if parts.size > _MOST_DRAWN:
        raise InputError(
            f"{parts.size:,} nodes and complexes are too many to draw; the most is {_MOST_DRAWN}. "
            "Draw a part, from Chygraph.subchygraph."
        )
    ax = charts.axes(ax)
    drawing.layers(ax, parts, labels)
    return ax
