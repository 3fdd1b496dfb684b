"""Predict and measure the giant component of hypergraphs and chygraphs.

The names in ``__init__.pyi``, and those of `chynet.models` and `chynet.datasets`, are the public
interface. They are imported on first use, so that the command starts quickly.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
