"""Long memory and long cycles: GPH, ARFIMA, GARMA and SEMIFAR.

The names in `__init__.pyi` load on first use, so that `gph` costs neither numba nor scipy.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
