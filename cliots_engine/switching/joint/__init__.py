"""The joint model: one Markov regime behind several series.

The names in `__init__.pyi` load on first use, so that importing the package does not cost numba.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
