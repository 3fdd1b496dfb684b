"""Turn a chygraph and a process into something that the theory solves."""

from chynet.estimation.models import MODELS
from chynet.estimation.prediction import Prediction, estimate, predict, predictions
from chynet.estimation.simplifying import fold, merge

__all__ = ["MODELS", "Prediction", "estimate", "fold", "merge", "predict", "predictions"]
