"""Put prediction beside measurement, and show the result."""

from chynet.reporting.comparing import compare, compare_many
from chynet.reporting.description import describe
from chynet.reporting.report import Report

__all__ = ["Report", "compare", "compare_many", "describe"]
