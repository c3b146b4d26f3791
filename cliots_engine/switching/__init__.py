"""Markov-switching models: fit one, or filter a series with known parameters.

The names in `__init__.pyi` load on first use, so that describing a model does not cost numba.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
