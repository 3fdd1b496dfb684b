"""Simulate a process on a chygraph, a whole curve from each pass of union-find."""

from chynet.measurement.curves import measure
from chynet.measurement.snapshots import measure_component_sizes, measure_nodes

__all__ = ["measure", "measure_component_sizes", "measure_nodes"]
