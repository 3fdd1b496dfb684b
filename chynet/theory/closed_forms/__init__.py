"""The symbolic half of `Ensemble`."""

from chynet.theory.closed_forms.forms import ClosedForms

__all__ = ["ClosedForms"]
