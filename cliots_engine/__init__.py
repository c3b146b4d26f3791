"""Time-series methods behind cliots: series in, frozen results out.

The names in `__init__.pyi` load on first use, so that importing the package costs neither numba
nor statsmodels. The subpackages have more.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
